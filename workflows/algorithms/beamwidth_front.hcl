# Beamwidth against side lobes: the trade-off of a 12-element array.
#
# The best front is known in closed form (Dolph 1946), so the check measures
# how far above it each design lies.

variable "algorithm" {
  description = "One that takes several objectives: nsga2, nsga or auto."
  default     = "nsga2"
}

locals {
  elements = 12
}

parameter "amp" {
  count = local.elements
  min   = 0
  max   = 1
}

model "linear_array" "ula" {
  amplitude  = param.amp
  spacing_wl = 0.5
}

optimize "front" {
  algorithm   = var.algorithm
  evaluations = 40000
  minimize    = { fnbw_deg = model.ula.fnbw_deg, sll_db = model.ula.sll_db }
  require = {
    useful_beam  = model.ula.fnbw_deg <= 35
    useful_lobes = model.ula.sll_db <= -13
  }
}

locals {
  order = local.elements - 1
  x0    = [for d in optimize.front.front : cos(pi() / 2 / local.order) / cos(pi() / 2 * sin(radians(d.values.fnbw_deg / 2)))]

  # The Chebyshev polynomial at x0 is the main lobe over the side lobes.
  limit_db = [for x in local.x0 : -db((pow(x + sqrt(x * x - 1), local.order) + pow(x - sqrt(x * x - 1), local.order)) / 2)]
  gap_db   = median([for i, d in optimize.front.front : d.values.sll_db - local.limit_db[i]])
}

report "summary" {
  title  = "Beamwidth against side-lobe level for 12 elements"
  stages = [optimize.front]
}

check "follows_the_chebyshev_curve" {
  condition = local.gap_db <= 0.5
}

output "median_above_limit_db" {
  value = local.gap_db
}

output "widest_beam_deg" {
  value = max([for d in optimize.front.front : d.values.fnbw_deg])
}

output "compromise" {
  value = optimize.front.best.values
}
