# A Makefile for your own folder: make fleet.html plans fleet.yaml or fleet.xlsx.
# The three programs must be on the PATH.

QUIET        ?=
BBCAV2_FLAGS ?= --time-limit 3600

.SECONDARY:

%.mps: %.yaml      ; genlcp $(QUIET) $< -o $@
%.mps: %.xlsx      ; genlcp $(QUIET) $< -o $@
%.sol.json: %.mps  ; bbcav2 $(QUIET) $< $(BBCAV2_FLAGS) -o $@
%.html: %.sol.json ; repgen $(QUIET) $< -o $@
%.txt: %.sol.json  ; repgen $(QUIET) $< -o $@
