# Tune a 4nec2 deck, a Moxon beam for 144-146 MHz, by its SY symbols.
#
# The deck stays as it is, and still opens in 4nec2.
# Needs nec2c.

parameter "width_mm" {
  min  = 680
  max  = 800
  step = 1
}

parameter "driver_mm" {
  min  = 80
  max  = 130
  step = 1
}

parameter "gap_mm" {
  min  = 10
  max  = 45
  step = 1
}

parameter "reflector_mm" {
  min  = 115
  max  = 170
  step = 1
}

locals {
  symbols = {
    width     = param.width_mm
    driver    = param.driver_mm
    gap       = param.gap_mm
    reflector = param.reflector_mm
  }
}

solver "nec2" "band" {
  deck          = "moxon.nec"
  symbols       = local.symbols
  direction_deg = [90, 0]
  timeout       = "30s"
}

solver "nec2" "wide" {
  deck          = "moxon.nec"
  symbols       = local.symbols
  frequency_mhz = linspace(130, 160, 61)
  direction_deg = [90, 0]
  timeout       = "30s"
}

optimize "moxon" {
  algorithm   = "cmaes"
  evaluations = 200
  maximize    = { front_to_back = min(solver.band.front_to_back_db) }
  require = {
    match = solver.band.max_s11_db <= -18
    gain  = min(solver.band.forward_gain_dbi) >= 5.7
  }
}

evaluate "wide_sweep" {
  at = optimize.moxon.best.param
  values = {
    bandwidth_mhz = 1000 * solver.wide.bandwidth_ghz
    efficiency    = solver.wide.efficiency
  }
}

report "summary" {
  title  = "Moxon beam for 144-146 MHz"
  stages = [optimize.moxon, evaluate.wide_sweep]
}

check "deep_rear_null" {
  condition = optimize.moxon.best.values.front_to_back >= 22
}

output "dimensions" {
  value = optimize.moxon.best.param
}
