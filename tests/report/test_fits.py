from sapbook.locks.variables import number
from sapbook.report.fits import Fits
from sapbook.report.prose import in_prose
from sapbook.report.results import NOT_ESTIMABLE, Entry, Results

VARIABLES = {
    "pain": number("pain", "Pain", 0, 10, better="lower"),
    "mood": number("mood", "Mood", 0, 10, better="higher"),
    "sleep": number("sleep", "Sleep", 0, 10, better="higher"),
}


def fits(**sizes):
    """A size of None is a model that failed."""
    entries = []
    for outcome, n in sizes.items():
        row = Entry("section", "model", outcome)
        if n is None:
            entries.append(row._replace(statistic=NOT_ESTIMABLE, text="no data"))
        else:
            entries.append(row._replace(statistic="n", value=n))
            entries.append(row._replace(statistic="df_method", text="satterthwaite"))
    return Fits(Results(VARIABLES, entries), "model", list(sizes), "everyone")


def test_a_note_gives_the_range_of_n_and_each_direction():
    (note,) = fits(pain=40, mood=38, sleep=39).notes()
    assert note.startswith("Population: everyone (N=38 to 40).")
    assert note.endswith("Lower is better for pain, and higher for the rest.")


def test_a_failed_model_has_no_n_and_is_not_spoken_for():
    partly = fits(pain=None, mood=38, sleep=38)
    assert "(N=38)" in partly.model_note()
    assert partly.which(["mood", "sleep"]) == "mood and sleep"
    assert fits(mood=38, sleep=38).which(["mood", "sleep"]) == "each of these outcomes"


def test_abbreviations_keep_their_capitals_in_prose():
    labels = ["Drinking days", "AUDIT total", "K10 distress", "R2C"]
    assert list(map(in_prose, labels)) == ["drinking days", *labels[1:]]
