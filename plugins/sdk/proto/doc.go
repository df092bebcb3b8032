// Package pluginv1 is the code generated from plugin.proto. Plugin authors who
// use package sdk never see it.
package pluginv1

//go:generate go run ./generate
