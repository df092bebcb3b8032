# Size a plain patch for any frequency and substrate, by both models.

variable "design_ghz" {
  description = "The frequency to design for."
  default     = 2.45
}

variable "permittivity" {
  description = "The substrate's relative permittivity."
  default     = 3.38
}

variable "height_mm" {
  description = "The substrate's thickness."
  default     = 1.524
}

variable "loss_tangent" {
  description = "The substrate's loss tangent."
  default     = 0.0027
}

variable "feed" {
  description = "probe or inset"
  default     = "inset"
}

# With no dimensions given, each model chooses its own.
model "rectangular_patch" "patch" {
  for_each     = ["cavity", "transmission_line"]
  method       = each.key
  design_ghz   = var.design_ghz
  permittivity = var.permittivity
  height_mm    = var.height_mm
  loss_tangent = var.loss_tangent
  feed         = var.feed
}

evaluate "sized" {
  for_each = ["cavity", "transmission_line"]
  values = {
    length_mm       = model.patch[each.key].length_mm
    width_mm        = model.patch[each.key].width_mm
    feed_mm         = model.patch[each.key].feed_mm
    feed_width_mm   = model.patch[each.key].feed_width_mm
    s11_db          = model.patch[each.key].design_s11_db
    bandwidth_ghz   = model.patch[each.key].bandwidth_ghz
    efficiency      = model.patch[each.key].efficiency
    directivity_dbi = model.patch[each.key].directivity_dbi
  }
}

report "summary" {
  title  = "Rectangular patch"
  stages = [evaluate.sized]
}

check "matched" {
  condition = evaluate.sized["cavity"].values.s11_db <= -10
}

output "patch" {
  value = { for method, stage in evaluate.sized : method => stage.values }
}
