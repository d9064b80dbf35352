# A bus operator decides when to move from diesel to battery buses, and whether hydrogen is worth a station.
# Copy this file (genlcp --example transit -o my.yaml), change it, and run: make plan MODEL=my.yaml
#
# Figures with a source are marked [1] or [2]. EVERY OTHER NUMBER IS AN ASSUMPTION, made for this example:
# it is no forecast for any real operator.
#   [1] Pioneer Valley Transit Authority data and the assumptions of a study of it, in
#       github.com/narslab/transit-electrification-futures
#   [2] King County Metro, in nap.edu record 13919

name: TRANSIT
unit: $M                 # a label only; use one unit for all money
years: [2027, 2040]      # buses are bought at the start of each year, and sold at the end of one
discount_rate: 4%        # a year [1]; leave it out to add up plain dollars
whole_vehicles: true
gap: 0.3%                # stop once no plan can be cheaper by this much
budget: 20               # for purchases each year [1], less grants; what is left carries over
budget_counts: outlay    # what is really paid, with development and the depot, and not list prices alone

# What buses burn. A value by year runs in a straight line between the years given.
resources:
  diesel: {unit: thousand gallons, price: {2027: 0.004, growth: 2%}, emits: {co2: 10.21}}    # [1] for the CO2
  power: {unit: MWh, price: 0.00014}
  hydrogen: {unit: tonnes, price: {2030: 0.011, 2040: 0.007}}
  co2: {unit: tonnes}

# The most in any one year. A limit holds from its year until the next one given.
limits:
  co2: {2030: 13500, 2034: 10500, 2038: 7500}

# The types that can be owned. Only life, unit_cost and operating_cost are required.
# Drivers cost the same on every bus, and are left out.
vehicles:
  D40:                       # forty-foot diesel
    life: 16                 # years
    unit_cost: 0.5           # the price [1]
    operating_cost: 0.03     # upkeep for one bus, in its first year
    operating_growth: 6%     # of that, added with each year of age
    per_distance: {diesel: 0.315}    # for a thousand miles, at 3.17 mpg [1]
    resale: &resale [60%, 52%, 45%, 38%, 32%, 27%, 22%, 18%, 14%, 11%, 8%, 6%, 4%, 2%]    # of the price, by age
    mothball_saving: 60%     # of operating_cost, saved while it stands idle
    last_available: 2032     # the last year it can be bought; without this key it stays on sale
    # Purchase year: count. The ages are those of the 137 buses out on the busiest day of 2022 [1], moved
    # on to 2027. The ten of unknown age are put at the middle age of their type.
    inherited: {2026: 3, 2025: 16, 2023: 3, 2020: 9, 2019: 9, 2017: 8, 2016: 21,
                2015: 21, 2014: 5, 2013: 21, 2012: 2, 2011: 5}

  H40:                       # forty-foot hybrid
    life: 16
    unit_cost: 0.9           # [1]
    operating_cost: 0.032
    operating_growth: 6%
    per_distance: {diesel: 0.26}     # 3.85 mpg [1]
    resale: *resale          # repeats what &resale marks
    mothball_saving: 60%
    last_available: 2032
    inherited: {2018: 3, 2016: 4}

  E40:                       # forty-foot battery bus, charged overnight
    life: 14
    unit_cost: {2027: 1.3, 2036: 0.85}           # today's price [1], falling with that of batteries
    grant: {2027: 30%, 2030: 30%, 2031: 0}       # of the price, until the scheme ends
    operating_cost: 0.024
    operating_growth: 6%
    per_distance: {power: 2.1}
    resale: *resale
    mothball_saving: 60%
    min_age: 12              # none may be sold younger, as the grant's terms say
    max_buy: 20              # the most that can be delivered in a year
    inherited: {2025: 5, 2021: 2}

  E60:                       # articulated battery bus, with the seats of 1.57 forty-foot buses [2]
    life: 14
    unit_cost: 1.5
    grant: {2027: 30%, 2030: 30%, 2031: 0}
    operating_cost: 0.033
    operating_growth: 6%
    per_distance: {power: 3.0}
    resale: *resale
    mothball_saving: 60%
    available: 2029          # the first year it can be bought
    max_buy: 8
    development_cost: 1      # paid once, when the first is bought: longer bays and lifts
    first_unit_cost: 1.7     # the first bus costs this ...
    learning_rate: 4%        # ... and the average price falls by this with each doubling of the number bought

  F40:                       # forty-foot fuel-cell bus, with a diesel's range
    life: 14
    unit_cost: 1.2
    operating_cost: 0.032
    operating_growth: 6%
    per_distance: {hydrogen: 0.12}
    resale: *resale
    mothball_saving: 60%
    available: 2031
    max_total: 100           # the most in the whole plan
    development_cost: 9      # a hydrogen station
    first_unit_cost: 1.6
    learning_rate: 6%

  CHARGER:
    equipment: true          # not counted among "all vehicles"
    life: 15
    unit_cost: 0.12
    operating_cost: 0.003
    mothball_saving: 0
    salvage_value: 60%       # sets its worth when the plan ends, in place of a list by age
    inherited: {2021: 4}

# A program is a cost that several types share, on the sum of their purchases.
programs:
  DEPOT: {vehicles: [CHARGER], development_cost: 3}    # a new supply from the grid, for any more chargers

# demand is how many of each task run at once, and distance the thousands of miles that a bus covers in a year [2].
# any_of gives the buses that it takes of each type. The plan may split a task among them.
tasks:
  TOWN:                      # short days, within a battery's range
    demand: {2027: 70, 2040: 76}
    distance: 35
    any_of: [D40, H40, E40, F40]
  TRUNK:                     # crowded routes, where seats count, and a battery bus must charge at midday
    demand: {2027: 35, 2040: 40}
    distance: 36
    any_of: {D40: 1, H40: 1, E40: 1.1, E60: 0.7, F40: 1}
  RURAL:                     # long days, past a battery's range. A table gives mixes of types: a row for each
    demand: 3
    distance: 37
    vehicles: [D40, H40, E40, F40]
    alternatives:
      - [10,  0,  0,  0]
      - [ 0, 10,  0,  0]
      - [ 0,  0, 15,  0]     # buses must be swapped during the day
      - [ 5,  0,  6,  0]     # diesels take the longest runs, so few swaps are needed
      - [ 0,  0,  0, 10]

groups:
  battery: [E40, E60]
  zero-emission: [E40, E60, F40]

# Your own conditions, under your own names.
rules:
  purchase mandate: {count: bought, of: zero-emission, share_of: bought, at_least: {2027: 25%, 2029: 50%, 2033: 100%}}
  a charger for two buses: {count: owned, of: CHARGER, share_of: owned, among: battery, at_least: 50%}

# A scenario changes some values, each named by its path. Run one with --scenario, or all with: make scenarios
scenarios:
  usual: {}
  budget-10: {budget: 10}    # the three budgets of [1]
  budget-20: {}
  budget-30: {budget: 30}
  growth: {tasks.TOWN.demand: {2027: 70, 2030: 71, 2040: 100}}
  dear batteries: {vehicles.E40.unit_cost: {2027: 1.3, 2030: 1.15, 2031: 1.35}}

# The scenarios that may come true, with their chances. One plan for them all: make hedge
futures: {usual: 60%, growth: 20%, dear batteries: 20%}
known_from: 2031         # until then, the same buses must be owned whichever comes
