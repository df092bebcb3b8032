# Chaker et al. (2022): arrays of annular rings, with APSO against GSO.
#
# Twelve rings are tapered in amplitude, and fourteen in amplitude and phase,
# each in the modes TM11 and TM12. "printed" is the paper's side-lobe level with
# GSO, and "best" the best known. Both are for the ideal cavity's E-plane field.

variable "algorithm" {
  description = "The optimizer that is held to the best known levels."
  default     = "auto"
}

variable "evaluations" {
  description = "Its budget for each case."
  default     = 100000
}

variable "seeds" {
  description = "Searches by each of APSO and GSO, for each case."
  default     = 11
}

variable "fringing" {
  description = "Whether the rings have a fringing field."
  default     = false
}

locals {
  # The paper prints no beamwidth for its 14-ring designs.
  cases = {
    amplitude_tm11 = { n = 12, mode = "TM11", phased = false, fnbw = 33.8, printed = -32, best = -38.23 }
    amplitude_tm12 = { n = 12, mode = "TM12", phased = false, fnbw = 33.8, printed = -35, best = -45.28 }
    phase_tm11     = { n = 14, mode = "TM11", phased = true, fnbw = 29, printed = -27.49, best = -38.48 }
    phase_tm12     = { n = 14, mode = "TM12", phased = true, fnbw = 29, printed = -33.50, best = -44.84 }
  }
}

model "annular_ring" "ring" {
  for_each        = ["TM11", "TM12"]
  inner_radius_mm = 35
  outer_radius_mm = 70
  height_mm       = 1.59
  permittivity    = 2.32
  mode            = each.key
  fringing        = var.fringing
}

evaluate "ring" {
  for_each = ["TM11", "TM12"]
  values = {
    resonance_ghz = model.ring[each.key].resonance_ghz
    element       = model.ring[each.key].element
  }
}

parameter "amp" {
  for_each = local.cases
  count    = each.value.n
  min      = 0
  max      = 1
}

parameter "phase_deg" {
  for_each = { for name, case in local.cases : name => case if case.phased }
  count    = each.value.n
  min      = -180
  max      = 180
}

model "linear_array" "line" {
  for_each   = local.cases
  amplitude  = param.amp[each.key]
  phase_deg  = each.value.phased ? param.phase_deg[each.key] : null
  spacing_wl = 0.5
  element    = evaluate.ring[each.value.mode].values.element
}

# The paper's budget: 40 particles for 90 iterations.
compare "swarms" {
  for_each    = local.cases
  algorithms  = ["apso", "gso"]
  seeds       = var.seeds
  evaluations = 3600
  minimize    = { sll = model.line[each.key].sll_db }
  require     = { first_nulls = model.line[each.key].fnbw_deg <= each.value.fnbw }
  target      = each.value.printed
}

optimize "case" {
  for_each    = local.cases
  algorithm   = var.algorithm
  evaluations = var.evaluations
  minimize    = { sll = model.line[each.key].sll_db }
  require     = { first_nulls = model.line[each.key].fnbw_deg <= each.value.fnbw }
  values      = { peak_deg = model.line[each.key].peak_deg }
}

report "summary" {
  title = "The annular-ring arrays of Chaker et al."
}

check "near_the_best" {
  for_each  = local.cases
  condition = optimize.case[each.key].feasible && optimize.case[each.key].best.values.sll <= each.value.best + 0.3
  message   = "The side lobes are not within 0.3 dB of ${each.value.best} dB."
}

output "resonance_ghz" {
  value = { for mode, ring in evaluate.ring : mode => ring.values.resonance_ghz }
}

output "sll_db" {
  value = {
    for name, case in local.cases : name => {
      found       = optimize.case[name].best.values.sll
      apso_median = compare.swarms[name].algorithms.apso.median
      gso_median  = compare.swarms[name].algorithms.gso.median
      printed     = case.printed
      best        = case.best
    }
  }
}
