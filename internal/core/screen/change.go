package screen

// KeepTagsIn moves the tags into those of an earlier screen of the same readings, so that pointers to them stay valid.
func (s *Exchanger) KeepTagsIn(earlier []Tag) {
	copy(earlier, s.Tags)
	s.Tags = earlier
	for role := range s.inputs {
		in := &s.inputs[role]
		in.tags = s.Tags[in.first : in.first+len(in.tags)]
	}
}
