"""Successive linear programming: descents from the solution of a node's LP, and from the best plan at the end."""

from bbcav2.methods.envelope.heuristics.interface import Heuristic, Occasion, Situation


class SuccessiveLp(Heuristic):
    """Runs at the root and at odd depths. Local search has the even ones, and the two share one allowance of work."""

    name = "successive-lp"

    def wants_to_run(self, situation: Situation) -> bool:
        if situation.point is None:
            return False
        tangents = self.tools.tangents
        is_its_turn = situation.depth % 2 == 1 and tangents.is_within(tangents.tuning.later_effort)
        return situation.occasion is Occasion.ROOT or is_its_turn

    def run(self, situation: Situation) -> None:
        assert situation.point is not None
        self.tools.tangents.descend(situation.point)


class Polishing(Heuristic):
    """A plan that is proven to within the gap is often one step from the very best."""

    name = "polishing"

    def wants_to_run(self, situation: Situation) -> bool:
        best = self.incumbent
        return situation.occasion is Occasion.END and best.x is not None and situation.bound < best.value - best.noise

    def run(self, situation: Situation) -> None:
        assert self.incumbent.x is not None
        self.tools.tangents.descend(self.incumbent.x[self.incumbent.scaled.concave.columns], even_if_tried=True)
