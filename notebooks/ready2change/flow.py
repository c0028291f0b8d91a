# ---
# jupyter:
#   kernelspec: {display_name: Python 3, language: python, name: python3}
# ---

# %% [markdown]
# # 1 Participant flow
#
# **Plan.** The trial is a single-site, two-arm superiority trial of 344 people, 172 an arm. After a
# baseline assessment they are randomized to R2C (four to six structured telephone sessions, with
# self-help resources) or to control (four check-in calls of under 5 minutes). Both arms get
# pamphlets on drinking and stress. Assessments follow at 4 to 6 weeks and at 3, 6 and 12 months.
#
# The primary analysis is by intention to treat. The per-protocol set needs one assessment after
# baseline and, in the R2C arm, one counselling session.

# %% tags=["parameters"]
lock = None

# %% tags=["hide-input"]
from sapbook.notebook import open_section
from sapbook.stats.flow import Exit, Stage, count_flow
from sapbook.trials.ready2change.dictionary import ARMS, MAIN_VISITS, R2C

page = open_section("ready2change", "flow", globals())
people, screening = (page.data[name] for name in ("participants", "screening"))
people = people.set_index("participant_id")
audit = page.data["visits"].pivot(index="participant_id", columns="visit", values="TotalScore")
has_audit = audit.reindex(index=people.index, columns=MAIN_VISITS).notna()
recorded = people["status"].notna().any()

# %%
outcome = screening["screening_outcome"]
reasons = outcome.cat.remove_categories("Randomized")
before = [Stage("Screened"), Exit("Not randomized", outcome != "Randomized", reasons)]
status = {
    "Withdrew": people["status"] == "Withdrew",
    "Lost to follow-up": people["status"] == "Lost to follow-up",
}
sessions = {f"Attended {n} or more sessions": people["sessions"] >= n for n in (1, 4)}
excluded = people["per_protocol"].cat.remove_categories("Included")

with page.analysis("flow") as record:
    if len(screening):
        record(count_flow(screening, before))
    record(count_flow(people, [Stage("Randomized")]))
    for arm in ARMS:
        steps = [
            Stage("Allocated", (sessions if arm == R2C else {}) | (status if recorded else {})),
            Exit("No AUDIT score at any visit", ~has_audit.any(axis=1)),
            Stage(
                "In the primary analysis",
                {f"AUDIT at {v.lower()}": has_audit[v] for v in MAIN_VISITS},
            ),
            Exit("Not per protocol", excluded.notna(), excluded),
            Stage("In the per-protocol analysis"),
        ]
        record(count_flow(people[people["arm"] == arm], steps), group=arm)

# %% tags=["hide-input"]
page.flow("flow", "Participant flow", ["Population: everyone in the lock."])

randomized = page.results.one("flow", outcome="Randomized").show("n")
seen = page.results.by("group", "flow", outcome="In the primary analysis", term="AUDIT at 3 months")
page.say(
    f"Of {randomized} people randomized, {seen['R2C'].show('n')} in the R2C arm and "
    f"{seen['Control'].show('n')} in the control arm had an AUDIT score at 3 months.",
    summary=True,
)
