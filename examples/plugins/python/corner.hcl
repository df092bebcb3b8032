# Place a dipole in a corner reflector for 50 Ω, with both plugins written in Python.

antflow {
  required_plugins = { cuckoo = ">= 1.0", corner_reflector = "~> 1.0" }
}

parameter "spacing_wl" {
  min = 0.1
  max = 0.7
}

model "corner_reflector" "corner" {
  spacing_wl = param.spacing_wl
}

optimize "spacing" {
  algorithm   = "cuckoo"
  options     = { nests = 10 }
  evaluations = 400
  maximize    = { directivity_dbi = model.corner.directivity_dbi }
  require     = { matched = model.corner.resistance_ohm >= 50 }
  values      = { resistance_ohm = model.corner.resistance_ohm }
}

report "summary" {
  stages = [optimize.spacing]
}

check "about_10_db_over_a_dipole" {
  condition = abs(optimize.spacing.best.values.directivity_dbi - 2.15 - 10) < 0.5
}

output "spacing_wl" {
  value = optimize.spacing.best.param.spacing_wl
}
