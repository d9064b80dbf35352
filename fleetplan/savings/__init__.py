"""`fleetplan --savings`: what the fleet's records say could be done more cheaply, and what each change saves.

`services`, `swaps` and `grace` each propose changes to a model, from `facts` alone. `series` plans the model with each
kind in turn, and `command` writes the page, the workbook and the proposed model.
"""
