"""From a fleet's export, with a row for each vehicle, to a first model. It may use `forms`."""
