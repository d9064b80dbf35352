"""HiGHS by itself, on one thread: plain_highs.py MATRIX GAP SECONDS [relaxed]."""

import json
import math
import sys

import highspy

if __name__ == "__main__":
    matrix, gap, seconds, *relaxed = sys.argv[1:]
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": float(gap), "time_limit": float(seconds)}
    for name, value in (options | {"solve_relaxation": bool(relaxed)}).items():
        highs.setOptionValue(name, value)
    highs.readModel(matrix)
    highs.run()
    info = highs.getInfo()
    objective = info.objective_function_value if math.isfinite(info.objective_function_value) else None
    bound = info.mip_dual_bound if highs.getLp().integrality_ else objective
    print(json.dumps({"seconds": highs.getRunTime(), "objective": objective, "bound": bound}))
