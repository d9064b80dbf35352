# A bus operator decides when to move from diesel to battery buses.
# Copy this file (genlcp --example transit -o my.yaml), change it, and run: make plan MODEL=my.yaml
#
# Figures with a source are marked [1] or [2]. EVERY OTHER NUMBER IS AN ASSUMPTION, made for this example:
# it is no forecast for any real operator.
#   [1] Pioneer Valley Transit Authority data and the assumptions of a study of it, in
#       github.com/narslab/transit-electrification-futures
#   [2] King County Metro, in nap.edu record 13919

name: TRANSIT
unit: $M                 # a label only; use one unit for all money
discount_rate: 4%        # a year [1]; leave it out to add up plain dollars

# The types that can be owned. Only life, operating_cost and unit_cost are required.
#
# Operating costs are fuel and upkeep for 36,000 miles a year [2]; drivers cost the same on every bus and
# are left out. Diesel at $4 a gallon and 3.17 mpg [1] comes to $45,000, and at a hybrid's 3.85 mpg [1] to $37,000.
vehicles:
  D40:                       # forty-foot diesel
    life: 16                 # years; it cannot be kept into a period that starts later than this
    unit_cost: 0.5           # the price [1]; budgets count this
    operating_cost: 0.075    # for one bus, in its first year
    operating_growth: 2%     # of that, added with each year of age
    salvage_value: 0.4       # sets its resale price, and its worth when the plan ends
    salvage_decay: 0.8       # resale is salvage_value x 0.8^age
    mothball_saving: 60%     # of operating_cost, saved while it stands idle
    retention: 0.995         # the share that survives each year
    uses: {co2: 116}         # for one bus in use: tonnes a year from the tailpipe, at 10.21 kg a gallon [1]
    last_available: 2028     # the last year it can be bought; without this key it stays on sale
    # Purchase year: count. The ages are those of the 137 buses out on the busiest day of 2022 [1], moved
    # on to 2027. The ten of unknown age are put at the middle age of their type.
    inherited: {2026: 3, 2025: 16, 2023: 3, 2020: 9, 2019: 9, 2017: 8, 2016: 21,
                2015: 21, 2014: 5, 2013: 21, 2012: 2, 2011: 5}

  H40:                       # forty-foot hybrid
    life: 16
    unit_cost: 0.9           # [1]
    operating_cost: 0.069
    operating_growth: 2%
    salvage_value: 0.7
    salvage_decay: 0.75
    mothball_saving: 60%
    retention: 0.995
    uses: {co2: 95}
    last_available: 2035
    inherited: {2018: 3, 2016: 4}

  E40:                       # forty-foot battery bus, charged overnight
    life: 14
    unit_cost: 1.1
    operating_cost: 0.045
    operating_growth: 2%
    salvage_value: 0.7
    salvage_decay: 0.75
    mothball_saving: 60%
    retention: 0.995
    last_available: 2046     # owned already, and on sale to the end
    max_buy: 15              # the most that can be delivered in a year; max_total would cap the whole plan
    development_cost: 1      # paid once, when the first is bought: tools and training
    first_unit_cost: 1.3     # the first bus costs this [1] ...
    learning_rate: 4%        # ... and the average price falls by this with each doubling of the number bought
    inherited: {2025: 5, 2021: 2}

  E60:                       # articulated battery bus, with the seats of 1.57 forty-foot buses [2]
    life: 14
    unit_cost: 1.5
    operating_cost: 0.062
    operating_growth: 2%
    salvage_value: 1.0
    salvage_decay: 0.75
    mothball_saving: 60%
    retention: 0.995
    available: 2029          # the first year it can be bought
    max_buy: 5
    development_cost: 2      # longer bays and lifts
    first_unit_cost: 1.7
    learning_rate: 4%

  F40:                       # forty-foot fuel-cell bus, with a diesel's range
    life: 14
    unit_cost: 1.2
    operating_cost: 0.075
    operating_growth: 2%
    salvage_value: 0.8
    salvage_decay: 0.75
    mothball_saving: 60%
    retention: 0.995
    available: 2031
    development_cost: 9      # a hydrogen station
    first_unit_cost: 1.6
    learning_rate: 6%

# A program is a cost that several types share. It takes the same curve keys, on the sum of their purchases.
programs:
  DEPOT:                     # rewiring the depot once, and then a charger for each battery bus
    vehicles: [E40, E60]
    development_cost: 5
    first_unit_cost: 0.06

# Periods follow one another with no gap, and may be of any length. Buses are bought at the start of a period
# and sold at the end of one.
#   tasks   how many of each task run at once: here, groups of routes that each take ten diesel buses
#   scale   multiplies all the period's tasks: here, growth in service
#   budget  for purchases in the whole period, at $20M a year [1]; what is left carries over
#   limits  the most in use at once: here, a falling ceiling on tonnes of CO2 a year
#
# The report warns of period boundaries, and that is expected: a bus whose life ends inside a period of two or
# three years serves to the end of it. Periods of one year would remove that, and make the tables twice as wide.
periods:
  - {first_year: 2027, budget: 20, limits: {co2: 15000}, tasks: &routes {TOWN: 7, TRUNK: 3.5, RURAL: 3}}
  - {first_year: 2028, budget: 20, limits: {co2: 14500}, tasks: *routes}    # *routes repeats what &routes marks
  - {first_year: 2029, budget: 20, limits: {co2: 13800}, tasks: *routes}
  - {first_year: 2030, budget: 20, limits: {co2: 13000}, tasks: *routes}
  - {first_year: 2031, last_year: 2032, budget: 40, limits: {co2: 11500}, tasks: *routes, scale: 1.02}
  - {first_year: 2033, last_year: 2034, budget: 40, limits: {co2: 9500}, tasks: *routes, scale: 1.04}
  - {first_year: 2035, last_year: 2037, budget: 60, limits: {co2: 7500}, tasks: *routes, scale: 1.06}
  - {first_year: 2038, last_year: 2040, budget: 60, limits: {co2: 5000}, tasks: *routes, scale: 1.08}
  - {first_year: 2041, last_year: 2043, budget: 60, limits: {co2: 3000}, tasks: *routes, scale: 1.10}
  - {first_year: 2044, last_year: 2046, budget: 60, limits: {co2: 1500}, tasks: *routes, scale: 1.12}

# Each task lists the mixes of vehicles that do it equally well: a row for each mix, a column for each vehicle.
# The plan may also split a task among several rows.
tasks:
  TOWN:                      # short days, within a battery's range
    vehicles: [D40, H40, E40, F40]
    alternatives:
      - [10,  0,  0,  0]
      - [ 0, 10,  0,  0]
      - [ 0,  0, 10,  0]
      - [ 0,  0,  0, 10]

  TRUNK:                     # crowded routes, where seats count
    vehicles: [D40, H40, E40, E60, F40]
    alternatives:
      - [10,  0,  0,  0,  0]
      - [ 0, 10,  0,  0,  0]
      - [ 0,  0, 11,  0,  0]   # one more, to cover charging at midday
      - [ 0,  0,  0,  7,  0]   # 11 / 1.57
      - [ 0,  0,  0,  0, 10]

  RURAL:                     # long days, past a battery's range
    vehicles: [D40, H40, E40, F40]
    alternatives:
      - [10,  0,  0,  0]
      - [ 0, 10,  0,  0]
      - [ 0,  0, 15,  0]       # buses must be swapped during the day
      - [ 5,  0,  6,  0]       # diesels take the longest runs, so few swaps are needed
      - [ 0,  5,  6,  0]
      - [ 0,  0,  6,  5]
      - [ 0,  0,  0, 10]

# A scenario changes some values, each named by its path. Run one with --scenario, or all with: make scenarios
# These are the three budgets of [1]. In a path, a period goes by its first year, and * stands for all.
# At $10M the report also warns that budgets count unit_cost only: the depot comes on top of the buses.
scenarios:
  budget-10: {periods.*.budget: 10, periods.2031.budget: 20, periods.2033.budget: 20,
              periods.2035.budget: 30, periods.2038.budget: 30, periods.2041.budget: 30, periods.2044.budget: 30}
  budget-20: {}
  budget-30: {periods.*.budget: 30, periods.2031.budget: 60, periods.2033.budget: 60,
              periods.2035.budget: 90, periods.2038.budget: 90, periods.2041.budget: 90, periods.2044.budget: 90}
