# Is IPSO better than PSO? Bera's comparison, repeated over several seeds.
#
# Bera et al. (2023) print one run of each on a 15-element taper: -13.77 dB for
# PSO and -14.88 dB for IPSO. The Dolph-Chebyshev limit is -18.57 dB. The paper
# gives no weight for IPSO's push away from the worst position, so two are tried.

variable "elements" {
  description = "The number of elements."
  default     = 15
}

variable "fnbw_deg" {
  description = "The widest beam allowed, between its first nulls."
  default     = 16.8
}

variable "evaluations" {
  description = "The budget of each search."
  default     = 10000
}

variable "seeds" {
  description = "Searches by each algorithm."
  default     = 7
}

parameter "amp" {
  count = var.elements
  min   = 0
  max   = 1
}

model "linear_array" "ula" {
  amplitude  = param.amp
  spacing_wl = 0.5
}

compare "swarms" {
  algorithms = {
    pso            = { algorithm = "pso" }
    pso_as_printed = { algorithm = "pso", options = { cognitive = 1, social = 1 } }
    ipso           = { algorithm = "ipso" }
    ipso_full_push = { algorithm = "ipso", options = { repulsion = 1 } }
  }
  seeds       = var.seeds
  evaluations = var.evaluations
  minimize    = { sll = model.ula.sll_db }
  require     = { beam = model.ula.fnbw_deg <= var.fnbw_deg }
}

report "summary" {
  title  = "PSO against IPSO on a ${var.elements}-element taper"
  stages = [compare.swarms]
}

check "ipso_beats_its_printed_result" {
  condition = compare.swarms.algorithms.ipso.median < -14.88
}

output "median_sll_db" {
  value = { for name, figures in compare.swarms.algorithms : name => figures.median }
}

output "ranking" {
  value = compare.swarms.ranking
}
