# A model in the manner of the 1972 report: no discounting, past periods, and attrition counted from purchase.
#
# The task table is Fig. 1-1 of Allen, Causey, Falk, Magee, Mylander, New, Pearson and Robers, "A Methodology for
# Optimal Planning over Time", Volume I, RAC-TP-445, Research Analysis Corporation, 1972 (AD 742251).
# EVERY OTHER NUMBER IS AN ASSUMPTION: the 1972 report's sample problem is in Volume II, which was not available.
#
# It holds only what the 1972 cards could, so two kinds of warning are expected. Period boundaries: its long periods
# keep some vehicles past their life. Old types: with no last_available, V4 and V5 stay on sale to the end.

name: REPORT
unit: $100K
attrition_from: purchase     # the inherited counts are the numbers first bought, and some have been lost since
past_periods:                # vehicles bought within one of these count as bought in its first year
  - [1964, 1967]
  - [1968, 1970]

vehicles:
  # Three candidates. Each costs development_cost once, and first_unit_cost * x^learning_exponent for x of them.
  # unit_cost is the planner's flat estimate of that curve, which is what budgets count.
  V1: {life: 12, operating_cost: 0.06, unit_cost: 0.6, salvage_value: 0.3, retention: 0.99, available: 1973,
       development_cost: 10, first_unit_cost: 0.9, learning_exponent: 0.88}
  V2: {life: 15, operating_cost: 0.30, unit_cost: 2.5, salvage_value: 1.5, retention: 0.99, available: 1974,
       development_cost: 60, first_unit_cost: 3.5, learning_exponent: 0.9}
  V3: {life: 15, operating_cost: 0.35, unit_cost: 2.8, salvage_value: 1.8, retention: 0.99, available: 1974,
       development_cost: 90, first_unit_cost: 5.2, learning_exponent: 0.86}
  # Two types in service, at a flat price.
  V4: {life: 12, operating_cost: 0.45, unit_cost: 2.8, salvage_value: 2.0, retention: 0.98,
       inherited: {1966: 60, 1969: 70, 1971: 30}}
  V5: {life: 10, operating_cost: 0.45, unit_cost: 2.4, salvage_value: 1.5, retention: 0.98,
       inherited: {1964: 50, 1967: 40, 1970: 80}}

periods:
  - {first_year: 1972, tasks: {MISSION: 1}}
  - {first_year: 1973, tasks: {MISSION: 1}}
  - {first_year: 1974, last_year: 1975, tasks: {MISSION: 1}, scale: 1.05}
  - {first_year: 1976, last_year: 1978, tasks: {MISSION: 1}, scale: 1.1}
  - {first_year: 1979, last_year: 1981, tasks: {MISSION: 1}, scale: 1.2}
  - {first_year: 1982, last_year: 1986, tasks: {MISSION: 1}, scale: 1.3}

tasks:
  MISSION:                   # sixteen mixes, all equally effective
    vehicles: [V1, V2, V3, V4, V5]
    alternatives:
      - [46, 15, 63, 104, 138]
      - [ 0, 15, 82, 104, 138]
      - [46,  0, 70, 104, 138]
      - [ 0,  0, 90, 104, 138]
      - [46, 15,  0, 167, 138]
      - [ 0, 15,  0, 187, 138]
      - [46,  0,  0, 176, 138]
      - [ 0,  0,  0, 196, 138]
      - [46, 15, 63,   0, 265]
      - [ 0, 15, 82,   0, 265]
      - [46,  0, 70,   0, 265]
      - [ 0,  0, 90,   0, 265]
      - [46, 15,  0,   0, 313]
      - [ 0, 15,  0,   0, 328]
      - [46,  0,  0,   0, 315]
      - [ 0,  0,  0,   0, 332]
