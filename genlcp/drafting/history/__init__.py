"""What each vehicle has done and cost, from the export, from files of records, and from last year's model.

`records` reads a file, which `joining` ties to the export's vehicles. It holds `totals` or dated `lines`. From all of
them, `use` finds each vehicle's yearly distance and `upkeep` its costs by year, to which `credibility` fits the curves.

Vehicles are numbered from 0 in the export's order. A moment is a year with a fraction, such as 2021.5.
"""
