# The lowest side lobes from a 16-element taper, against a published design.
#
# Rahman et al. print -28.05 dB for a design whose beam is 21.3° between its
# first nulls and 7.99° at half power. The Dolph-Chebyshev limit is -29.76 dB.

variable "algorithm" {
  description = "Any optimizer that \"antflow plugin list\" shows."
  default     = "auto"
}

parameter "amp" {
  description = "Amplitude of each element."
  count       = 16
  min         = 0
  max         = 1
}

model "linear_array" "ula" {
  amplitude  = param.amp
  spacing_wl = 0.5
}

optimize "taper" {
  algorithm   = var.algorithm
  evaluations = 50000
  minimize    = { sll = model.ula.sll_db }
  require = {
    first_nulls = model.ula.fnbw_deg <= 21.3
    half_power  = model.ula.hpbw_deg <= 7.99
  }
  values = { directivity = model.ula.directivity_dbi }
}

report "summary" {
  title  = "A low-side-lobe taper for 16 elements"
  stages = [optimize.taper]
}

check "beats_the_paper" {
  condition = optimize.taper.best.values.sll < -28.05
}

output "sll_db" {
  value = optimize.taper.best.values.sll
}

output "amplitude" {
  value = optimize.taper.best.param.amp
}
