# Al-Jibouri's first example: a binary GA finds the peak of a sinc surface.
#
# The thesis (2005, §3.4) breeds 10 chromosomes of 20 bits for 200
# generations. The peak is 1 at (3, 3), among many lesser ones. An objective may
# be any expression, so no model is needed.

variable "selection" {
  description = "roulette, tournament or rank"
  default     = "roulette"
}

variable "crossover" {
  description = "one_point, multi_point or uniform"
  default     = "one_point"
}

parameter "xy" {
  count = 2
  min   = 0
  max   = 8
}

locals {
  sinc = [for x in param.xy : x == 3 ? 1 : sin(pi() * (x - 3)) / (pi() * (x - 3))]
}

optimize "peak" {
  algorithm   = "binary_ga"
  evaluations = 2000
  maximize    = { height = abs(local.sinc[0] * local.sinc[1]) }
  options = {
    population    = 10
    bits          = 10
    selection     = var.selection
    crossover     = var.crossover
    mutation_rate = 0.1
  }
}

report "summary" {
  title  = "The peak of a sinc surface, by a binary GA"
  stages = [optimize.peak]
}

check "finds_the_peak" {
  condition = optimize.peak.best.values.height > 0.999
}

output "xy" {
  value = optimize.peak.best.param.xy
}

output "height" {
  value = optimize.peak.best.values.height
}
