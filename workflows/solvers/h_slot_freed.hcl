# The H-slot matched at 2.4 and 3.6 GHz: searched on a coarse mesh, checked on finer ones.
#
# Goswami (2023), chapter 3, with the arms' width and the feed's length freed
# besides the feed's position.
# Needs openEMS, and about five minutes.

variable "algorithm" {
  description = "Any optimizer that \"antflow plugin list\" shows."
  default     = "auto"
}

parameter "feed_x_mm" {
  min  = 16
  max  = 21
  step = 0.1
}

parameter "feed_length_mm" {
  min  = 5
  max  = 9
  step = 0.1
}

parameter "arm_mm" {
  min  = 0.2
  max  = 1
  step = 0.01
}

locals {
  feed_mm = [param.feed_x_mm - 1.5, param.feed_x_mm + 1.5]
}

solver "openems" "slot" {
  for_each = {
    coarse = { boundary = "mur", far_field_ghz = [], current_ghz = null }
    medium = { boundary = "pml", far_field_ghz = [2.4, 3.6], current_ghz = 2.4 }
    fine   = { boundary = "pml", far_field_ghz = [], current_ghz = null }
  }

  band_ghz      = [2, 4.2]
  duration_ns   = 14
  mesh          = each.key
  boundary      = each.value.boundary
  far_field_ghz = each.value.far_field_ghz
  current_ghz   = each.value.current_ghz

  materials = {
    fr4 = { permittivity = 4.4, loss_tangent = 0.02, loss_ghz = 3 }
  }
  shapes = [
    { name = "board", material = "fr4", x_mm = [-30, 30], y_mm = [-10, 10], z_mm = [0, 1.6] },
    { name = "ground", x_mm = [-30, 30], y_mm = [-10, 10], z_mm = 0 },
    { name = "slot", material = "cutout", x_mm = [-15, 15], y_mm = [-7, 7], z_mm = 0 },
    { name = "near arm", material = "cutout", x_mm = [-25, 25], y_mm = [-7, -7 + param.arm_mm], z_mm = 0 },
    { name = "far arm", material = "cutout", x_mm = [-25, 25], y_mm = [7 - param.arm_mm, 7], z_mm = 0 },
    { name = "feed", x_mm = local.feed_mm, y_mm = [-10, -10 + param.feed_length_mm], z_mm = 1.6 },
  ]
  ports = [{ x_mm = local.feed_mm, y_mm = -10, z_mm = [0, 1.6] }]
}

locals {
  goal_ghz = [2.4, 3.6]
  start    = { feed_x_mm = 17.5, feed_length_mm = 7, arm_mm = 0.5 }
  coarse   = solver.slot["coarse"]
  medium   = solver.slot["medium"]
}

# The coarse mesh reads about 1% low, and the lower band is only 3% wide. So the
# search aims where the goals lie on that mesh, measured on the starting design.
evaluate "bias" {
  at = local.start
  values = {
    aim_ghz = [
      for f in local.goal_ghz :
      f * resonance(local.coarse.frequency_ghz, local.coarse.s11_db, f) / resonance(local.medium.frequency_ghz, local.medium.s11_db, f)
    ]
  }
}

locals {
  worst_db = max(interp(local.coarse.frequency_ghz, local.coarse.s11_db, evaluate.bias.values.aim_ghz))
}

optimize "match" {
  algorithm   = var.algorithm
  evaluations = 60
  start       = local.start

  # Equation 3.2, with 5 dB to spare for the change of mesh.
  minimize  = { worst_db = local.worst_db }
  stop_when = local.worst_db <= -15
}

evaluate "verify" {
  for_each = ["medium", "fine"]

  at = optimize.match.best.param
  values = {
    first_ghz   = resonance(solver.slot[each.key].frequency_ghz, solver.slot[each.key].s11_db, 2.4)
    second_ghz  = resonance(solver.slot[each.key].frequency_ghz, solver.slot[each.key].s11_db, 3.6)
    s11_low_db  = interp(solver.slot[each.key].frequency_ghz, solver.slot[each.key].s11_db, 2.4)
    s11_high_db = interp(solver.slot[each.key].frequency_ghz, solver.slot[each.key].s11_db, 3.6)
    gain_dbi    = solver.slot[each.key].gain_dbi
    cells       = solver.slot[each.key].cells
  }
}

report "summary" {
  title  = "An H-slot matched at 2.4 and 3.6 GHz"
  stages = [evaluate.bias, optimize.match, evaluate.verify]
}

check "matched_at_both" {
  for_each  = ["medium", "fine"]
  condition = max(evaluate.verify[each.key].values.s11_low_db, evaluate.verify[each.key].values.s11_high_db) <= -10
}

output "design" {
  value = optimize.match.best.param
}

output "s11_db" {
  value = { for mesh, design in evaluate.verify : mesh => [design.values.s11_low_db, design.values.s11_high_db] }
}
