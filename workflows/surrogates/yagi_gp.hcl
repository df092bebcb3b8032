# Learn a three-element Yagi with a Gaussian process, then search from the sample.
#
# The process answers "what if" at once, and says how sure it is. The search
# starts from the same table, whose solves cost nothing a second time.
# Needs nec2c.

parameter "length_m" {
  description = "Reflector, driven element and director."
  count       = 3
  min         = [0.48, 0.44, 0.41]
  max         = [0.52, 0.49, 0.45]
}

parameter "gap_m" {
  count = 2
  min   = 0.12
  max   = 0.28
}

locals {
  x_m = [-param.gap_m[0], 0, param.gap_m[1]]
}

solver "nec2" "yagi" {
  wires = [for i, x in local.x_m : {
    from_m    = [x, -param.length_m[i] / 2, 0]
    to_m      = [x, param.length_m[i] / 2, 0]
    radius_mm = 3
    segments  = 11
  }]
  feeds         = [{ wire = 1 }]
  frequency_mhz = 299.8
  direction_deg = [90, 0]
}

sample "survey" {
  samples = 60
  values  = { gain_dbi = solver.yagi.design_forward_gain_dbi, vswr = solver.yagi.max_vswr }
}

surrogate "gp" "learnt" {
  data    = sample.survey.table
  inputs  = ["length_m", "gap_m"]
  outputs = ["gain_dbi", "vswr"]
}

model "gp" "yagi" {
  trained = surrogate.learnt.trained
  inputs  = { length_m = param.length_m, gap_m = param.gap_m }
}

optimize "search" {
  algorithm   = "surrogate_search"
  start       = sample.survey.table
  evaluations = 100
  maximize    = { gain_dbi = solver.yagi.design_forward_gain_dbi }
  require     = { match = solver.yagi.max_vswr <= 1.5 }
}

evaluate "predicted" {
  at     = optimize.search.best.param
  values = { gain_dbi = model.yagi.gain_dbi, sigma_db = model.yagi.sigma.gain_dbi }
}

report "summary" {
  title  = "A three-element Yagi through a Gaussian process"
  stages = [optimize.search, surrogate.learnt, evaluate.predicted, sample.survey]
}

check "the_process_knows_the_gain" {
  condition = surrogate.learnt.error.by_output.gain_dbi.rms < 0.1
}

check "the_search_finds_a_good_yagi" {
  condition = optimize.search.feasible && optimize.search.best.values.gain_dbi > 8
}

output "solved_gain_dbi" {
  value = optimize.search.best.values.gain_dbi
}

output "predicted" {
  value = evaluate.predicted.values
}

output "design" {
  value = optimize.search.best.param
}
