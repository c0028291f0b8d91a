"""What a page shows of a repeated-measures model, from `choose_covariance` and `compare_change`.

Each outcome's own row of the analysis holds the fit's statistics and the text `scale`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from sapbook.notebook.page import Page
from sapbook.report.over_time import means_over_time
from sapbook.report.prose import effect_sentence, excludes, listing
from sapbook.report.results import ESTIMATE, Result
from sapbook.report.tables import results_table, text_table
from sapbook.stats.mixed.selection import COVARIANCE_NAMES
from sapbook.stats.transforms import SCALE_NAMES

COVARIANCES = {kind: name[0].upper() + name[1:] for kind, name in COVARIANCE_NAMES.items()}
F_TEST = "F({df_numerator:0}, {df}) = {test_statistic}"


def in_prose(name: str) -> str:
    """A label inside a sentence: in lower case, unless it opens with an abbreviation."""
    first_word = name.split()[0]
    return (
        name
        if any(map(str.isupper, first_word[1:])) or first_word[1:2].isdigit()
        else name[0].lower() + name[1:]
    )


@dataclass(frozen=True)
class RepeatedMeasures:
    """`arms` are the reference and the other; `months` places each visit, baseline first."""

    page: Page
    analysis: str
    outcomes: Sequence[str]
    subject: str
    arms: tuple[str, str]
    months: Mapping[str, float]
    population: str = "everyone randomized who has the outcome at any visit"

    def result(self, outcome: str, term: str = "", visit: str = "", group: str = "") -> Result:
        keys = {"outcome": outcome, "term": term, "visit": visit, "group": group}
        return self.page.results.find(self.analysis, **keys)

    def show_all(self, margin: float, visit: str) -> None:
        """The covariance, the tests and the means, with a sentence on the change to `visit`."""
        self.show_covariances(margin)
        self.say_covariances()
        self.show_interactions()
        self.show_differences()
        self.say_difference(visit)
        self.show_means()

    def show_covariances(self, margin: float) -> None:
        rows = self._by_outcome(
            {
                name: {
                    label: found
                    for kind, label in COVARIANCES.items()
                    if (found := self.result(name, kind)).entries
                }
                for name in self.outcomes
            }
        )
        columns = {
            "Parameters": "{n_parameters}",
            "−2 REML log-likelihood": "{deviance:1}",
            "AIC": "{aic}",
            "Above least": "{aic_above_least:1}",
            "Chosen": "{chosen}",
        }
        rule = (
            f"Of the models within {margin:g} of the least AIC, the one with the fewest covariance "
            "parameters is chosen. As in SAS, a variance at zero is not counted."
        )
        self.page.table(
            results_table(rows, columns, "Covariance"),
            f"Covariance models for {self.subject}",
            [self._fitted_to(), rule],
        )

    def say_covariances(self) -> None:
        chosen = self._labels_by(lambda _, fit: COVARIANCE_NAMES[fit["covariance"]])
        if len(chosen) == 1:
            self.page.say(f"The chosen covariance is {next(iter(chosen))}.")
        elif chosen:
            parts = [f"{kind} for {listing(names)}" for kind, names in chosen.items()]
            self.page.say(f"The chosen covariance is {'; '.join(parts)}.")

    def show_primary(self, visit: str) -> None:
        """The analysis `primary`, beside each arm's change. The trial's summary repeats it."""
        (name,), primary = self.outcomes, self.page.results.one("primary")
        row = primary if primary.reason else [*self._changes(name, visit), *[primary] * 3]
        self.page.table(
            results_table({self._label(name): row}, self._difference_columns()),
            f"Primary comparison: change in {self.subject} from baseline to {visit}",
            self.notes(),
            summary=True,
        )
        self.page.say(self._sentence(name, visit, primary), summary=True)

    def show_differences(self, title: str = "") -> None:
        rows = {
            name: {
                visit: [*self._changes(name, visit), *[self.result(name, "difference", visit)] * 3]
                for visit in list(self.months)[1:]
            }
            for name in self.outcomes
        }
        self.page.table(
            results_table(self._by_outcome(rows), self._difference_columns(), "From baseline to"),
            title or f"Change from baseline in {self.subject}",
            self.notes(),
        )

    def show_interactions(self) -> None:
        """One outcome takes a sentence, and several a table."""
        if len(self.outcomes) == 1:
            with self.page.if_estimated():
                test = self.result(self.outcomes[0], "interaction").fill(F_TEST + ", {p_value:p}")
                self.page.say(f"The test of the group-by-time interaction gives {test}.")
            return
        rows = {self._label(name): self._model_row(name) for name in self.outcomes}
        headers = ["Outcome", "Scale", "Covariance", "N", "Group by time", "P-value"]
        self.page.table(
            text_table(headers, rows, text_columns=3),
            f"The models of {self.subject}, and their tests of group by time",
            [" ".join([self._fitted_to(), *self._tested_by()])],
        )

    def show_means(self) -> None:
        rows = {
            name: {
                visit: [self.result(name, "mean", visit, arm) for arm in self.arms for _ in "nm"]
                for visit in self.months
            }
            for name in self.outcomes
        }
        cells = {"Observed": "{n_observed}", "Mean (95% CI)": ESTIMATE}
        columns = {(arm, header): cell for arm in self.arms for header, cell in cells.items()}
        title = f"Predicted means of {self.subject}"
        self.page.table(
            results_table(self._by_outcome(rows), columns, "Visit"), title, self.notes()
        )
        panels = {}
        for name, fit in self._fits():
            with self.page.if_estimated():
                scale = "" if fit["scale"] == "raw" else f"\n({SCALE_NAMES[fit['scale']]})"
                frame = self.page.results.frame(self.analysis, outcome=name, term="mean")
                panels[self._label(name) + scale] = frame
        if panels:
            label = next(iter(panels)) if len(self.outcomes) == 1 else "Predicted mean"
            self.page.figure(
                means_over_time(
                    panels[label] if len(self.outcomes) == 1 else panels,
                    self.page.colours,
                    label,
                    "Months from baseline",
                    times=self.months,
                    columns=3 if len(panels) in (3, 5, 6) or len(panels) > 6 else 2,
                ),
                f"{title}, over time",
                ["Bars are 95% intervals.", *self.notes()],
                alt=f"Line chart of each arm's predicted {self.subject}, as in the table above.",
            )

    def say_difference(self, visit: str) -> None:
        """One outcome's difference in change; or, of several, which arm each interval favours."""
        if len(self.outcomes) == 1:
            (name,) = self.outcomes
            self.page.say(self._sentence(name, visit, self.result(name, "difference", visit)))
            return

        def verdict(name: str, _: Result) -> str:
            found = self.result(name, "difference", visit)
            if found.reason:
                return "cannot be estimated"
            if not excludes(found):
                return "includes zero"
            lower_is_better = self.page.variables[name].better == "lower"
            return f"favours {in_prose(self.arms[(found['estimate'] < 0) == lower_is_better])}"

        if verdicts := self._labels_by(verdict):
            parts = [f"{words} for {listing(names)}" for words, names in verdicts.items()]
            self.page.say(
                f"The 95% interval of the difference in change to {visit} {'; it '.join(parts)}. "
                "The intervals are not adjusted for the number of outcomes."
            )

    def _sentence(self, outcome: str, visit: str, difference: Result) -> str:
        subject = f"the change in {in_prose(self._label(outcome))} to {visit}"
        if not (fit := self.result(outcome)).reason and fit["scale"] != "raw":
            subject += f" ({SCALE_NAMES[fit['scale']]} scale)"
        return effect_sentence(difference, subject, *map(in_prose, self.arms[::-1]))

    def notes(self) -> list[str]:
        """Population, N, model, direction of benefit, and any variance at zero."""
        notes = [self._fitted_to(), *self._tested_by()]
        if len(self.outcomes) == 1:
            for _, fit in self._fits():
                covariance = COVARIANCE_NAMES[fit["covariance"]]
                notes[0] += f" Scale: {SCALE_NAMES[fit['scale']]}. Covariance: {covariance}."
        else:
            notes[0] += " Each outcome's N, scale and covariance are in the table of models."
        better = self._labels_by(lambda name, _: str(self.page.variables[name].better))
        if len(better) > 1:
            side = min(better, key=lambda side: len(better[side]))
            (other,) = better.keys() - {side}
            notes.append(
                f"{side.title()} is better for {listing(better[side])}, and {other} for the rest."
            )
        else:
            notes += [f"{side.title()} is better." for side in better]
        remarks = [
            f"{self._label(name)}: {fit['note']}." for name, fit in self._fits() if "note" in fit
        ]
        return [" ".join(notes), *remarks]

    def _changes(self, outcome: str, visit: str) -> list[Result]:
        return [self.result(outcome, "change", visit, arm) for arm in self.arms]

    def _difference_columns(self) -> dict[tuple[str, str], str]:
        contrast = f"{self.arms[1]} minus {in_prose(self.arms[0])}"
        return {
            **{("Change (SE)", arm): "{estimate} ({se})" for arm in self.arms},
            (contrast, "Difference (95% CI)"): ESTIMATE,
            (contrast, "t (df)"): "{test_statistic} ({df})",
            (contrast, "P-value"): "{p_value}",
        }

    def _fits(self) -> Iterator[tuple[str, Result]]:
        return ((name, fit) for name in self.outcomes if not (fit := self.result(name)).reason)

    def _labels_by(self, kind: Callable[[str, Result], str]) -> dict[str, list[str]]:
        """The labels of the outcomes whose model was fitted, sorted into kinds."""
        labels: dict[str, list[str]] = {}
        for name, fit in self._fits():
            labels.setdefault(kind(name, fit), []).append(in_prose(self._label(name)))
        return labels

    def _label(self, name: str) -> str:
        return self.page.results.label(name)

    def _by_outcome(self, rows: Mapping[str, Mapping[str, object]]) -> Mapping[str, object]:
        """A heading for each of several outcomes. A model that failed takes a single row."""
        labelled = {
            self._label(name): fit if (fit := self.result(name)).reason else own
            for name, own in rows.items()
        }
        (first, *others) = labelled.values()
        return labelled if others or isinstance(first, Result) else first

    def _model_row(self, name: str) -> list[str]:
        fit, test = self.result(name), self.result(name, "interaction")
        if fit.reason:
            return ["", "", "", "Not estimable", ""]
        tested = ["Not estimable", ""] if test.reason else [test.fill(F_TEST), test.show("p_value")]
        return [
            SCALE_NAMES[fit["scale"]].capitalize(),
            COVARIANCES[fit["covariance"]],
            fit.show("n"),
            *tested,
        ]

    def _fitted_to(self) -> str:
        sizes = sorted({int(fit["n"]) for _, fit in self._fits()})
        ends = dict.fromkeys(map(str, sizes[:1] + sizes[-1:]))
        size = f" (N={' to '.join(ends)})" if sizes else ""
        model = "Mixed model by REML, with arm, visit and their interaction."
        return f"Population: {self.population}{size}. {model}"

    def _tested_by(self) -> list[str]:
        return [*{f"{fit['df_method'].title()} tests." for _, fit in self._fits()}]
