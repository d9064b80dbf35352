"""SCIP on an MPS file and its cost file: a binary for each fixed charge, a power constraint for each curve."""

import json
import sys
from itertools import pairwise
from pathlib import Path

import pyscipopt
import yaml


def new_scip(gap, seconds=None):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setParam("limits/gap", gap)
    scip.setParam("limits/absgap", gap)
    scip.setParam("nlp/disable", True)  # with its NLP solver, SCIP aborts the process on some of these
    if seconds:
        scip.setParam("limits/time", seconds)
    return scip


def concave_cost(scip, x, upper, fixed=0.0, scale=0.0, exponent=1.0, offset=0.0, quadratic=0.0, points=()):
    """A linear expression whose least value, given x, is the term's."""
    cost = 0
    if exponent == 0 and offset == 0:
        fixed, scale = fixed + scale, 0.0
    if fixed:
        used = scip.addVar(vtype="B")
        if upper < 1e19:
            scip.addCons(x <= upper * used)
        else:
            scip.addConsIndicator(x <= 0, used, activeone=False)
        cost += fixed * used
    if scale and exponent == 1:
        cost += scale * x
    elif scale and exponent:
        curve = scip.addVar(lb=None if scale < 0 else 0)
        scip.addCons(curve >= scale * (x + offset) ** exponent - scale * offset**exponent)
        cost += curve
    if quadratic:
        square = scip.addVar(lb=None)
        scip.addCons(square >= quadratic * x * x)
        cost += square
    if points:
        height, picks = scip.addVar(lb=None), []
        for (x0, y0), (x1, y1) in pairwise(points):
            picks.append(scip.addVar(vtype="B"))
            slope = (y1 - y0) / (x1 - x0)
            scip.addConsIndicator(slope * x - height <= slope * x0 - y0, picks[-1])
        scip.addCons(pyscipopt.quicksum(picks) == 1)
        cost += height
    return cost


def solve_files(matrix, gap=1e-6, seconds=None, nodes=-1):
    scip = new_scip(gap, seconds)
    scip.setParam("limits/totalnodes", nodes)
    scip.readProblem(str(matrix))
    costs = Path(matrix).with_suffix(".costs.yaml")
    if costs.exists():
        columns = {variable.name: variable for variable in scip.getVars()}
        file = yaml.safe_load(costs.read_text())

        def total(terms):
            parts = (concave_cost(scip, columns[name], columns[name].getUbOriginal(), **terms[name]) for name in terms)
            return pyscipopt.quicksum(parts)

        rows = {row.name: row for row in scip.getConss()}
        for name, terms in file.get("rows", {}).items():
            curved = scip.addVar(lb=None)
            scip.addCons(total(terms) <= curved)
            scip.addConsCoeff(rows[name], curved, 1.0)
        scip.setObjective(scip.getObjective() + total(file["terms"]) + scip.getObjoffset())
    scip.optimize()
    return scip


if __name__ == "__main__":
    solved = solve_files(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]))
    found = {
        "seconds": solved.getSolvingTime(),
        "objective": solved.getObjVal() if solved.getNSols() else None,
        "bound": solved.getDualbound(),
    }
    print(json.dumps(found))
