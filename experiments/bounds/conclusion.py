"""The one verdict on a claim: from the check and the hunts together, and the folder alone."""

from __future__ import annotations

from experiments.bounds.check import Check
from experiments.bounds.evidence import how_to_replay
from experiments.bounds.verdict import Verdict, sentence
from experiments.bounds.worst_case import finds_in, hunts_of, report_hunts


def conclude(check: Check) -> None:
    """Print the hunts, then the claim, and last the verdict."""
    report_hunts(check)
    state_verdict(check)


def state_verdict(check: Check) -> None:
    finds = {
        hunt / stage: evidence
        for hunt in hunts_of(check)
        for stage, evidence in finds_in(hunt).items()
    }
    verdict = sentence(check.verdicts, check.instances)
    if refuting := [place for place, evidence in finds.items() if evidence.refutes(check.claim)]:
        place = max(refuting, key=lambda place: finds[place].ratio)
        print(f"Hunt: the worst case found breaks the claim. {how_to_replay(place)}")
        if check.verdicts["verdict"].eq(Verdict.REFUTED).any():
            verdict += f" The hunt refutes it too, with {finds[place]}."
        else:
            verdict = f"refuted by the hunt, with {finds[place]}."
    elif finds:
        verdict += " The hunt found no counterexample."
    print(f"\nClaim: {check.solver} makes at most {check.claim:.15g} times the fewest moves.")
    print(f"Verdict: {verdict}")
