# Match an 868 MHz antenna by a pi network, with ngspice as the solver.
#
# It shows how any program is used through the command solver: a template for
# its input, and a Touchstone file for its result.
# Needs ngspice.

parameter "c1_pf" {
  min  = 0.2
  max  = 10
  step = 0.1
}

parameter "l_nh" {
  min  = 2
  max  = 20
  step = 0.1
}

parameter "c2_pf" {
  min  = 0.2
  max  = 5
  step = 0.1
}

solver "command" "spice" {
  command    = ["ngspice", "-n", "-b", "match.cir"]
  templates  = { "match.cir" = "ngspice_match.cir" }
  inputs     = { c1_pf = param.c1_pf, l_nh = param.l_nh, c2_pf = param.c2_pf }
  touchstone = "match.s1p"
  points     = 81
  timeout    = "30s"
}

locals {
  worst_s11_db = band_max(solver.spice.frequency_ghz, solver.spice.s11_db, 0.863, 0.873)
}

optimize "match" {
  algorithm   = "cmaes"
  evaluations = 150
  minimize    = { s11_db = local.worst_s11_db }
  require     = { match = local.worst_s11_db <= -15 }
  values      = { bandwidth_mhz = 1000 * solver.spice.bandwidth_ghz }
}

report "summary" {
  title  = "Matching network for 863-873 MHz"
  stages = [optimize.match]
}

check "matched" {
  condition = optimize.match.feasible
}

output "parts" {
  value = optimize.match.best.param
}

output "worst_s11_db" {
  value = optimize.match.best.values.s11_db
}
