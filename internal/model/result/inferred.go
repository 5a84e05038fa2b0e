package result

// IsInferred reports whether a field is the terminal temperature that the heat balance gave.
func (v *Values) IsInferred(f Field) bool {
	return f >= HotIn && f <= ColdOut && v.Has(InferredTemperature) && v.Has(f) && v.Number(f) == v.Number(InferredTemperature)
}
