# A small city works off a backlog of overdue vehicles, within a budget, and starts on electric ones.
# The roster is synthetic, and every number is an assumption.
# To start from your own: genlcp --roster export.csv -o my.xlsx

name: CITY
unit: $
years: [2027, 2036]
discount_rate: 4%
gap: 0.1%                                # stop once no plan can be cheaper by this much
budget: {2027: 520000, growth: 2%}       # for purchases, each year
budget_carryover: false                  # what is not spent lapses

resources:
  petrol: {price: 3.4, unit: gallons, emits: {co2: 0.0089}}
  diesel: {price: 3.9, unit: gallons, emits: {co2: 0.0102}}
  power: {price: 0.13, unit: kWh}
  co2: {unit: tonnes}

limits:
  co2: {2031: 590, 2035: 565}            # each holds from its year on

vehicles:
  PATROL:
    life: 6                              # after this many years it is overdue ...
    overdue_cost: 6000                   # ... and each further year costs this much in breakdowns
    unit_cost: 52000
    operating_cost: [1500, 1900, 2400, 3100, 3900, 4800, 5800, 7000]    # upkeep by age; the last repeats
    resale: &resale [68%, 55%, 44%, 35%, 28%, 22%, 17%, 13%, 10%, 8%, 6%, 5%]
    end_credit: [84%, 68%, 52%, 36%, 20%, 5%]    # its worth in service when the plan ends
    per_distance: {petrol: 0.062}        # gallons a mile
  SEDAN:
    life: 11
    overdue_cost: 2500
    unit_cost: 29000
    operating_cost: 700
    operating_growth: 15%                # of the first year's, with each year of age
    resale: *resale                      # the list marked &resale above
    end_credit: &worth [91%, 82%, 73%, 64%, 55%, 46%, 37%, 28%, 19%, 10%, 5%]
    per_distance: {petrol: 0.036}
  EV:
    life: 11
    overdue_cost: 2500
    unit_cost: {2027: 38000, 2033: 31000}    # a straight line between the years given
    operating_cost: 450
    operating_growth: 15%
    resale: *resale
    end_credit: *worth
    per_distance: {power: 0.29}
  PICKUP:
    life: 12
    overdue_cost: 4000
    unit_cost: 44000
    operating_cost: 1000
    operating_growth: 15%
    resale: *resale
    end_credit: *worth
    per_distance: {petrol: 0.066}
  REFUSE:
    life: 9
    overdue_cost: 22000
    unit_cost: 310000
    operating_cost: 14000
    operating_growth: 18%
    resale: *resale
    end_credit: *worth
    per_distance: {diesel: 0.3}

tasks:                                   # how many are needed, and the miles that each covers in a year
  Patrol: {demand: 16, distance: 24000, any_of: [PATROL]}
  Errands: {demand: 12, distance: 9000, any_of: [SEDAN, EV]}
  Crews: {demand: 14, distance: 11000, any_of: [PICKUP]}
  Collection: {demand: 6, distance: 14000, any_of: [REFUSE]}

scenarios:                               # compare them with: make scenarios MODEL=my.yaml
  least cost: {}
  tight budget: {budget: {2027: 430000, growth: 2%}}

roster:
  - {id: "0108", type: PATROL, year: 2022, odometer: 80700, group: Police}
  - {id: "0124", type: PATROL, year: 2024, odometer: 47700, group: Police}
  - {id: "0137", type: PATROL, year: 2022, odometer: 139200, group: Police}
  - {id: "0145", type: PATROL, year: 2021, odometer: 114300, group: Police}
  - {id: "0149", type: PATROL, year: 2022, odometer: 90000, group: Police}
  - {id: "0158", type: PATROL, year: 2022, odometer: 88200, group: Police}
  - {id: "0168", type: PATROL, year: 2021, odometer: 95100, group: Police}
  - {id: "0181", type: PATROL, year: 2023, odometer: 69500, group: Police}
  - {id: "0190", type: PATROL, year: 2025, odometer: 60500, group: Police}
  - {id: "0191", type: PATROL, year: 2022, odometer: 120100, group: Police}
  - {id: "0208", type: PATROL, year: 2023, odometer: 85400, group: Police}
  - {id: "0222", type: PATROL, year: 2019, odometer: 136900, group: Police}
  - {id: "0231", type: PATROL, year: 2026, odometer: 15800, group: Police}
  - {id: "0240", type: PATROL, year: 2019, odometer: 209400, group: Police}
  - {id: "0247", type: PATROL, year: 2025, odometer: 42700, group: Police}
  - {id: "0262", type: PATROL, year: 2022, odometer: 87400, group: Police}
  - {id: "0273", type: SEDAN, year: 2016, odometer: 98100, group: Health}
  - {id: "0277", type: SEDAN, year: 2013, odometer: 81000, group: Inspections}
  - {id: "0286", type: SEDAN, year: 2014, odometer: 117900, group: Inspections}
  - {id: "0290", type: SEDAN, year: 2021, odometer: 67700, group: Health}
  - {id: "0305", type: SEDAN, year: 2026, odometer: 5700, group: Police}
  - {id: "0308", type: SEDAN, year: 2022, odometer: 50100, group: Health}
  - {id: "0309", type: SEDAN, year: 2021, odometer: 43300, group: Inspections}
  - {id: "0323", type: SEDAN, year: 2013, odometer: 158800, group: Police}
  - {id: "0326", type: SEDAN, year: 2022, odometer: 46500, group: Health}
  - {id: "0336", type: SEDAN, year: 2024, odometer: 20900, group: Police}
  - {id: "0342", type: SEDAN, year: 2021, odometer: 54100, group: Health}
  - {id: "0344", type: SEDAN, year: 2019, odometer: 51700, group: Health}
  - {id: "0354", type: PICKUP, year: 2023, odometer: 39900, group: Parks}
  - {id: "0368", type: PICKUP, year: 2020, odometer: 52300, group: Parks}
  - {id: "0370", type: PICKUP, year: 2021, odometer: 67100, group: Parks}
  - {id: "0372", type: PICKUP, year: 2011, odometer: 177400, group: Streets}
  - {id: "0374", type: PICKUP, year: 2023, odometer: 52100, group: Streets}
  - {id: "0388", type: PICKUP, year: 2020, odometer: 72000, group: Parks}
  - {id: "0403", type: PICKUP, year: 2013, odometer: 145400, group: Parks}
  - {id: "0417", type: PICKUP, year: 2012, odometer: 127700, group: Streets}
  - {id: "0424", type: PICKUP, year: 2011, odometer: 128700, group: Parks}
  - {id: "0433", type: PICKUP, year: 2018, odometer: 76200, group: Parks}
  - {id: "0441", type: PICKUP, year: 2013, odometer: 186200, group: Parks}
  - {id: "0452", type: PICKUP, year: 2025, odometer: 26900, group: Streets}
  - {id: "0456", type: PICKUP, year: 2014, odometer: 182200, group: Water}
  - {id: "0458", type: PICKUP, year: 2011, odometer: 153300, group: Streets}
  - {id: "0465", type: REFUSE, year: 2017, odometer: 172200, group: Sanitation}
  - {id: "0476", type: REFUSE, year: 2022, odometer: 74200, group: Sanitation}
  - {id: "0490", type: REFUSE, year: 2018, odometer: 94600, group: Sanitation}
  - {id: "0501", type: REFUSE, year: 2020, odometer: 124400, group: Sanitation}
  - {id: "0510", type: REFUSE, year: 2016, odometer: 164400, group: Sanitation}
  - {id: "0523", type: REFUSE, year: 2017, odometer: 96500, group: Sanitation}
