# Capacity planning: which plants a dairy should build, and how large.
# Every number is an assumption, made for this example.
#
# A plant of capacity x costs nothing at x = 0, and otherwise fixed_cost + scale * x^exponent.
# An exponent below 1 is an economy of scale: at 0.6, twice the size costs about half as much again.

kind: capacity
name: DAIRY
unit: $M

requirements:        # net output needed, in tonnes a day
  cheese: 40
  butter: 25
  powder: 60
  cream: 0           # 0: one plant may make it for another, but none can be bought in
  skim: 0
  whey: 0
  milk: -1400        # negative: at most this much may be used

processes:           # outputs are for each unit of capacity; a negative one is an input
  separator:      {fixed_cost: 1.5, scale: 0.08, exponent: 0.6, outputs: {milk: -1, cream: 0.1, skim: 0.9}}
  cheese vats:    {fixed_cost: 6, scale: 1.9, exponent: 0.7, outputs: {milk: -10, cheese: 1, whey: 9}}
  filtered cheese: {fixed_cost: 11, scale: 1.6, exponent: 0.65, outputs: {milk: -8.5, cheese: 1, whey: 7.5}}
  churn:          {fixed_cost: 2, scale: 0.7, exponent: 0.6, outputs: {cream: -2.1, butter: 1}}
  skim dryer:     {fixed_cost: 8, scale: 2.1, exponent: 0.6, outputs: {skim: -11, powder: 1}}
  whey dryer:     {fixed_cost: 5, scale: 2.4, exponent: 0.6, outputs: {whey: -16, powder: 1}}
  combined plant: {fixed_cost: 16, scale: 3.9, exponent: 0.55, outputs: {milk: -12.5, powder: 1, butter: 0.55}}
