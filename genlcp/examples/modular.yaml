# Modular design: one standard company of vehicles, of which each kind of mission takes as many as it needs.
# Every number is an assumption, made for this example.
#
# The design sets how many of each part a module has, and how many modules each application takes, so that every
# need is met and (cost of a module) x (modules in all) is least.

kind: modular
name: RELIEF
unit: $K

parts:               # the cost of one
  truck: 180
  tanker: 260
  ambulance: 140
  excavator: 320
  boat: 60

applications:        # demand is how many such missions must be covered; a need left out is 0
  flood:      {demand: 6, needs: {truck: 24, tanker: 6, ambulance: 6, excavator: 4, boat: 18}}
  wildfire:   {demand: 9, needs: {truck: 12, tanker: 10, ambulance: 3, excavator: 3}}
  earthquake: {demand: 2, needs: {truck: 60, tanker: 20, ambulance: 30, excavator: 24}}
  storm:      {demand: 12, needs: {truck: 10, tanker: 2, ambulance: 2, excavator: 2, boat: 3}}
