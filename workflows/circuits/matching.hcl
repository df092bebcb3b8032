# A matching network for a given sweep, and its yield with real parts.
#
# The dual-band antenna, simulated by solvers/dual_band, misses -10 dB at the
# bottom of the 3.4 to 3.8 GHz band. A length of 50 Ω microstrip and four lossy
# parts match it there and at 2.4 GHz at once.

variable "sweep" {
  description = "A one-port Touchstone file."
  default     = "dual_band.s1p"
}

variable "bands_ghz" {
  description = "The bands to match."
  default     = [[2.4, 2.5], [3.4, 3.8]]
}

data "touchstone" "antenna" {
  path = var.sweep
}

locals {
  board         = { height_mm = 1.5, permittivity = 4.4, loss_tangent = 0.02 }
  frequency_ghz = linspace(min(flatten(var.bands_ghz)), max(flatten(var.bands_ghz)), 57)
  bare_db       = max([for band in var.bands_ghz : band_max(data.antenna.frequency_ghz, data.antenna.s11_db, band[0], band[1])])
  worst_db      = max([for band in var.bands_ghz : band_max(local.frequency_ghz, model.matched.s11_db, band[0], band[1])])
  delivered     = min([for band in var.bands_ghz : band_min(local.frequency_ghz, model.matched.power_share.antenna, band[0], band[1])])
}

parameter "line_mm" {
  min = 0
  max = 35
}

parameter "l_nh" {
  for_each = ["series", "shunt"]
  min      = 0.5
  max      = 30
  log      = true
}

parameter "c_pf" {
  for_each = ["series", "shunt"]
  min      = 0.1
  max      = 30
  log      = true
}

model "circuit" "matched" {
  ports         = ["in"]
  frequency_ghz = local.frequency_ghz
  substrate     = local.board
  blocks        = { antenna = { nodes = ["feed"], data = data.antenna } }
  elements = {
    L1 = { type = "inductor", nodes = ["in", "a"], l_nh = param.l_nh["series"], q = 60 }
    C1 = { type = "capacitor", nodes = ["a", "b"], c_pf = param.c_pf["series"], q = 200 }
    L2 = { type = "inductor", nodes = ["b", "0"], l_nh = param.l_nh["shunt"], q = 60 }
    C2 = { type = "capacitor", nodes = ["b", "0"], c_pf = param.c_pf["shunt"], q = 200 }
    line = {
      type      = "line"
      nodes     = ["b", "feed"]
      width_mm  = microstrip_width_mm(50, local.board.height_mm, local.board.permittivity)
      length_mm = param.line_mm
    }
  }
}

optimize "match" {
  evaluations = 20000
  minimize    = { worst_db = local.worst_db }
  # Loss would improve S11 too, so the power must reach the antenna.
  require = { delivered = local.delivered >= 0.88 }
}

tolerance "built" {
  around     = optimize.match.best.param
  plus_minus = { l_nh = 0.1, c_pf = 0.05, line_mm = 0.1 }
  samples    = 2000
  require    = { matched = local.worst_db <= -14 }
}

report "summary" {
  title  = "A dual-band matching network"
  stages = [optimize.match, tolerance.built]
}

check "better_than_the_bare_antenna" {
  condition = optimize.match.best.values.worst_db < local.bare_db - 3
}

output "worst_s11_db" {
  value = { bare = local.bare_db, matched = optimize.match.best.values.worst_db }
}

output "yield" {
  value = tolerance.built.yield
}
