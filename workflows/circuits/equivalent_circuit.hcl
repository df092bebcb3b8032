# An equivalent circuit of a dual-band antenna, fitted by a genetic algorithm.
#
# The topology is that of Goswami (2023), figure 4.2: a feed line, a tank for the
# monopole, and a coupled branch for the superstrate, each with its radiation
# resistance. The sweep is that antenna, simulated by solvers/dual_band. As in
# the thesis, only |S11| is fitted.
#
# |S11| does not say which branch radiates in which band, and the closest circuit
# has them the other way round from the thesis. So a last search requires the
# thesis's reading, at some cost in error. The report draws the currents of both.

variable "sweep" {
  description = "A one-port Touchstone file."
  default     = "dual_band.s1p"
}

data "touchstone" "antenna" {
  path     = var.sweep
  from_ghz = 1.5
  to_ghz   = 5
}

# A millimetre of the feed line is already 0.4 nH.
parameter "l_nh" {
  for_each = ["feed", "monopole", "superstrate"]
  min      = 0.4
  max      = 50
  log      = true
}

parameter "c_pf" {
  for_each = ["feed", "monopole", "coupling", "superstrate"]
  min      = 0.02
  max      = 20
  log      = true
}

parameter "r_ohm" {
  for_each = ["monopole", "superstrate"]
  min      = 5
  max      = 2000
  log      = true
}

locals {
  elements = {
    Lf1 = { type = "inductor", nodes = ["in", "feed"], l_nh = param.l_nh["feed"] / 2 }
    Cf  = { type = "capacitor", nodes = ["feed", "0"], c_pf = param.c_pf["feed"] }
    Lf2 = { type = "inductor", nodes = ["feed", "monopole"], l_nh = param.l_nh["feed"] / 2 }

    Lp    = { type = "inductor", nodes = ["monopole", "0"], l_nh = param.l_nh["monopole"] }
    Cp    = { type = "capacitor", nodes = ["monopole", "0"], c_pf = param.c_pf["monopole"] }
    Rrad1 = { type = "resistor", nodes = ["monopole", "0"], r_ohm = param.r_ohm["monopole"] }

    Cc    = { type = "capacitor", nodes = ["feed", "gap"], c_pf = param.c_pf["coupling"] }
    Ls    = { type = "inductor", nodes = ["gap", "superstrate"], l_nh = param.l_nh["superstrate"] }
    Cs    = { type = "capacitor", nodes = ["superstrate", "0"], c_pf = param.c_pf["superstrate"] }
    Rrad2 = { type = "resistor", nodes = ["superstrate", "0"], r_ohm = param.r_ohm["superstrate"] }
  }
}

# The searches use every 50 MHz, which is quicker.
model "circuit" "coarse" {
  ports         = ["in"]
  elements      = local.elements
  target        = data.antenna
  frequency_ghz = linspace(1.525, 4.975, 70)
}

model "circuit" "equivalent" {
  ports    = ["in"]
  elements = local.elements
  target   = data.antenna
}

optimize "genetic" {
  description = "The thesis's method."
  algorithm   = "ga"
  evaluations = 20000
  minimize    = { rms = model.coarse.error.magnitude_rms }
}

optimize "closest" {
  description = "The error has many minima and long, narrow valleys, so CMA-ES with restarts carries on from the GA."
  algorithm   = "cmaes"
  start       = optimize.genetic.best
  evaluations = 170000
  minimize    = { rms = model.coarse.error.magnitude_rms }
}

optimize "as_read" {
  description = "The monopole takes 70% of the power at 2.4 GHz, and the superstrate at 4.1 GHz."
  start       = optimize.closest.best
  evaluations = 50000
  minimize    = { rms = model.coarse.error.magnitude_rms }
  require = {
    monopole    = interp(model.coarse.frequency_ghz, model.coarse.power_share.Rrad1, 2.4) >= 0.7
    superstrate = interp(model.coarse.frequency_ghz, model.coarse.power_share.Rrad2, 4.1) >= 0.7
  }
}

locals {
  found = { genetic = optimize.genetic.best, closest = optimize.closest.best, as_read = optimize.as_read.best }
}

evaluate "circuit" {
  for_each    = ["genetic", "closest", "as_read"]
  description = "The error over the whole sweep, and the currents at 2.4 and 4.1 GHz from a 1 V source."
  at          = local.found[each.key]
  values = {
    rms      = model.equivalent.error.magnitude_rms
    rrad1_ma = interp(data.antenna.frequency_ghz, model.equivalent.current_ma.Rrad1, [2.4, 4.1])
    rrad2_ma = interp(data.antenna.frequency_ghz, model.equivalent.current_ma.Rrad2, [2.4, 4.1])
  }
}

report "summary" {
  title  = "An equivalent circuit of a dual-band antenna"
  stages = [evaluate.circuit]
}

check "follows_the_sweep" {
  condition = evaluate.circuit["closest"].values.rms <= 0.045
}

output "rms_error" {
  value = { for name, circuit in evaluate.circuit : name => circuit.values.rms }
}
