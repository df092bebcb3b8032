# Bera et al. (2023): tapered and thinned linear arrays, with even or free gaps.
#
# Each case is held to the first-null beamwidth of the paper's design. "printed"
# is the paper's side-lobe level. Where the slack is 0.1 dB, "best" is that of
# Dolph-Chebyshev (no limit below half a wavelength) or of trying every on/off
# pattern; elsewhere it is the best that other methods found.
# A spacing of null leaves each gap free, from 0.4 to 0.6 wavelengths.

variable "algorithm" {
  description = "Any optimizer that \"antflow plugin list\" shows; the paper's is \"ipso\"."
  default     = "auto"
}

variable "evaluations" {
  description = "The budget of each case."
  default     = 100000
}

locals {
  cases = {
    tapered_15_04 = { n = 15, thinned = false, spacing = 0.4, fnbw = 21.2, printed = -15.06, best = -18.81, slack = 0.1 }
    tapered_15_05 = { n = 15, thinned = false, spacing = 0.5, fnbw = 16.8, printed = -14.88, best = -18.57, slack = 0.1 }
    tapered_15_06 = { n = 15, thinned = false, spacing = 0.6, fnbw = 13.6, printed = -13.36, best = -17.68, slack = 0.1 }
    tapered_30_04 = { n = 30, thinned = false, spacing = 0.4, fnbw = 11.2, printed = -16.08, best = -21.78, slack = 0.1 }
    tapered_30_05 = { n = 30, thinned = false, spacing = 0.5, fnbw = 9, printed = -15.90, best = -21.95, slack = 0.1 }
    tapered_30_06 = { n = 30, thinned = false, spacing = 0.6, fnbw = 7.8, printed = -16.32, best = -23.34, slack = 0.1 }

    tapered_15_gaps = { n = 15, thinned = false, spacing = null, fnbw = 16.6, printed = -15.44, best = -24.51, slack = 0.3 }
    tapered_30_gaps = { n = 30, thinned = false, spacing = null, fnbw = 7, printed = -14.12, best = -19.63, slack = 0.3 }

    thinned_15_04 = { n = 15, thinned = true, spacing = 0.4, fnbw = 19.4, printed = -11.44, best = -14.22, slack = 0.1 }
    thinned_15_05 = { n = 15, thinned = true, spacing = 0.5, fnbw = 19.4, printed = -15.56, best = -15.59, slack = 0.1 }
    thinned_15_06 = { n = 15, thinned = true, spacing = 0.6, fnbw = 16.6, printed = -13.74, best = -15.59, slack = 0.1 }
    thinned_30_04 = { n = 30, thinned = true, spacing = 0.4, fnbw = 10.4, printed = -14.17, best = -17.17, slack = 0.3 }
    thinned_30_05 = { n = 30, thinned = true, spacing = 0.5, fnbw = 8.8, printed = -14.28, best = -18.19, slack = 0.3 }
    thinned_30_06 = { n = 30, thinned = true, spacing = 0.6, fnbw = 7.2, printed = -14.24, best = -18.19, slack = 0.3 }

    # Free gaps can do at least as well as even ones.
    thinned_15_gaps = { n = 15, thinned = true, spacing = null, fnbw = 15.6, printed = -14.04, best = -15.59, slack = 0.3 }
    thinned_30_gaps = { n = 30, thinned = true, spacing = null, fnbw = 8.6, printed = -15.27, best = -18.19, slack = 0.3 }
  }
}

parameter "amp" {
  for_each = { for name, case in local.cases : name => case if !case.thinned }
  count    = each.value.n
  min      = 0
  max      = 1
}

parameter "on" {
  for_each = { for name, case in local.cases : name => case if case.thinned }
  type     = "bool"
  count    = each.value.n
}

parameter "gap_wl" {
  for_each = { for name, case in local.cases : name => case if case.spacing == null }
  count    = each.value.n - 1
  min      = 0.4
  max      = 0.6
}

model "linear_array" "line" {
  for_each   = local.cases
  amplitude  = each.value.thinned ? param.on[each.key] : param.amp[each.key]
  spacing_wl = each.value.spacing == null ? param.gap_wl[each.key] : each.value.spacing
}

optimize "case" {
  for_each    = local.cases
  algorithm   = var.algorithm
  evaluations = var.evaluations
  minimize    = { sll = model.line[each.key].sll_db }
  require     = { first_nulls = model.line[each.key].fnbw_deg <= each.value.fnbw }
}

report "summary" {
  title = "The linear arrays of Bera et al."
}

check "near_the_best" {
  for_each  = local.cases
  condition = optimize.case[each.key].feasible && optimize.case[each.key].best.values.sll <= each.value.best + each.value.slack
  message   = "The side lobes are not within ${each.value.slack} dB of ${each.value.best} dB."
}

output "sll_db" {
  value = {
    for name, case in local.cases :
    name => { found = optimize.case[name].best.values.sll, printed = case.printed, best = case.best }
  }
}
