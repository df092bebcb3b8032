# Rahman et al.: low side lobes by amplitudes, by gaps, by both, and with nulls.
#
# Each case is held to the beamwidths of the paper's design. "printed" is the
# paper's side-lobe level, which its designs do not always have. "best" is the
# Dolph-Chebyshev limit for the amplitude cases, and otherwise the best that
# other methods found, which a search may pass.

variable "algorithm" {
  description = "Any optimizer that \"antflow plugin list\" shows."
  default     = "auto"
}

variable "evaluations" {
  description = "The budget of each case."
  default     = 100000
}

locals {
  wide  = [-40, -35, 35, 40]
  close = [-20, -10, 10, 20]

  cases = {
    amplitude_10 = { n = 10, taper = true, gaps = false, nulls = [], fnbw = 27.3, hpbw = 11.5, printed = -17.26, best = -20.17, slack = 0.1 }
    amplitude_12 = { n = 12, taper = true, gaps = false, nulls = [], fnbw = 25.43, hpbw = 10.01, printed = -24.14, best = -24.69, slack = 0.1 }
    amplitude_16 = { n = 16, taper = true, gaps = false, nulls = [], fnbw = 21.3, hpbw = 7.99, printed = -28.05, best = -29.76, slack = 0.1 }

    gaps_10 = { n = 10, taper = false, gaps = true, nulls = [], fnbw = 26.7, hpbw = 11, printed = -19.10, best = -19.80, slack = 0.3 }
    gaps_12 = { n = 12, taper = false, gaps = true, nulls = [], fnbw = 18.5, hpbw = 7.68, printed = -20.09, best = -19.50, slack = 0.3 }
    gaps_16 = { n = 16, taper = false, gaps = true, nulls = [], fnbw = 14.2, hpbw = 5.77, printed = -21.08, best = -21.38, slack = 0.3 }

    both_12 = { n = 12, taper = true, gaps = true, nulls = [], fnbw = 27.6, hpbw = 9, printed = -28.29, best = -54.0, slack = 2 }
    both_16 = { n = 16, taper = true, gaps = true, nulls = [], fnbw = 21.5, hpbw = 7, printed = -31.29, best = -59.4, slack = 2 }

    wide_nulls_10 = { n = 10, taper = true, gaps = false, nulls = local.wide, fnbw = 25.2, hpbw = 11, printed = -10, best = -13.07, slack = 0.3 }
    wide_nulls_12 = { n = 12, taper = true, gaps = false, nulls = local.wide, fnbw = 21, hpbw = 9, printed = -11, best = -15.94, slack = 0.3 }
    wide_nulls_16 = { n = 16, taper = true, gaps = false, nulls = local.wide, fnbw = 16.9, hpbw = 7, printed = -11.6, best = -19.47, slack = 0.3 }

    close_nulls_10 = { n = 10, taper = true, gaps = false, nulls = local.close, fnbw = 20.1, hpbw = 9.59, printed = -10.4, best = -9.32, slack = 0.3 }
    close_nulls_12 = { n = 12, taper = true, gaps = false, nulls = local.close, fnbw = 20.1, hpbw = 8.79, printed = -12, best = -15.14, slack = 0.3 }
    close_nulls_16 = { n = 16, taper = true, gaps = false, nulls = local.close, fnbw = 20.1, hpbw = 7.41, printed = -16, best = -21.67, slack = 0.3 }
  }
}

parameter "amp" {
  for_each = { for name, case in local.cases : name => case if case.taper }
  count    = each.value.n
  min      = 0
  max      = 1
}

parameter "gap_wl" {
  for_each = { for name, case in local.cases : name => case if case.gaps }
  count    = each.value.n - 1
  min      = 0.25
  max      = 1
}

model "linear_array" "line" {
  for_each   = local.cases
  amplitude  = each.value.taper ? param.amp[each.key] : repeat(1, each.value.n)
  spacing_wl = each.value.gaps ? param.gap_wl[each.key] : 0.5
  at_deg     = each.value.nulls
}

optimize "case" {
  for_each    = local.cases
  algorithm   = var.algorithm
  evaluations = var.evaluations
  minimize    = { sll = model.line[each.key].sll_db }
  require = merge(
    {
      first_nulls = model.line[each.key].fnbw_deg <= each.value.fnbw
      half_power  = model.line[each.key].hpbw_deg <= each.value.hpbw
    },
    # Real amplitudes give the same level at an angle and at its opposite.
    { for i, angle in each.value.nulls : "null_${angle}" => model.line[each.key].level_db[i] <= -60 if angle > 0 },
  )
}

report "summary" {
  title = "The linear arrays of Rahman et al."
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
