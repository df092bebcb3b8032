# Taper 16 elements for low side lobes with the outside optimizer tlbo.

antflow {
  required_plugins = { tlbo = ">= 1.0" }
}

parameter "half" {
  count = 8
  min   = 0
  max   = 1
}

model "linear_array" "ula" {
  amplitude  = concat(param.half, reverse(param.half))
  spacing_wl = 0.5
}

optimize "taper" {
  algorithm   = "tlbo"
  evaluations = 30000
  minimize    = { sll_db = model.ula.sll_db }
  require     = { beam = model.ula.fnbw_deg <= 21.3 }
}

report "summary" {
  stages = [optimize.taper]
}

check "beats_the_published_taper" {
  condition = optimize.taper.best.values.sll_db < -28.05
}

output "sll_db" {
  value = optimize.taper.best.values.sll_db
}
