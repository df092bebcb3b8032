# A six-element Yagi from no starting design, with NEC-2 in the loop.
#
# The search ends at the first design that meets the whole specification, so the
# number of evaluations measures the optimizer. Try --var algorithm=cmaes.
# Needs nec2c.

variable "algorithm" {
  description = "Any optimizer that \"antflow plugin list\" shows."
  default     = "auto"
}

variable "evaluations" {
  description = "The most solver calls to spend."
  default     = 2000
}

parameter "length_m" {
  count = 6
  min   = 0.38
  max   = 0.54
}

parameter "gap_m" {
  count = 5
  min   = 0.08
  max   = 0.40
}

locals {
  # The reflector is at x = 0, and the beam points along +x.
  x_m = [for i in range(6) : sum(concat([0], slice(param.gap_m, 0, i)))]
}

solver "nec2" "yagi" {
  wires = [for i in range(6) : {
    from_m    = [local.x_m[i], -param.length_m[i] / 2, 0]
    to_m      = [local.x_m[i], param.length_m[i] / 2, 0]
    radius_mm = 3
    segments  = 11
  }]
  feeds         = [{ wire = 1 }]
  frequency_mhz = 299.8
  direction_deg = [90, 0]
  timeout       = "30s"
}

optimize "yagi" {
  algorithm   = var.algorithm
  evaluations = var.evaluations
  maximize    = { gain = solver.yagi.design_forward_gain_dbi }
  require = {
    gain          = solver.yagi.design_forward_gain_dbi >= 12
    front_to_back = solver.yagi.design_front_to_back_db >= 20
    match         = solver.yagi.max_vswr <= 1.5
  }
  stop_when = solver.yagi.design_forward_gain_dbi >= 12
  values = {
    front_to_back = solver.yagi.design_front_to_back_db
    vswr          = solver.yagi.max_vswr
    boom_m        = local.x_m[5]
  }
}

report "summary" {
  title  = "Six-element Yagi for 299.8 MHz"
  stages = [optimize.yagi]
}

check "meets_the_specification" {
  condition = optimize.yagi.feasible
}

output "length_m" {
  value = optimize.yagi.best.param.length_m
}

output "gap_m" {
  value = optimize.yagi.best.param.gap_m
}

output "gain_dbi" {
  value = optimize.yagi.best.values.gain
}

output "solver_calls" {
  value = optimize.yagi.evaluations
}
