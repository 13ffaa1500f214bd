package scenario

// Unswept returns a copy of the scenario without its sweep. A swept key keeps the value that the
// scenario states outside the sweep, or else takes the first of its list. assumed lists the latter,
// as in "cache.size=50".
func (s *Scenario) Unswept() (_ *Scenario, assumed []string, err error) {
	root := s.root.With("sweep", nil)
	for _, a := range s.axes {
		if n := s.root.Get(a.paths[0]...); n != nil && !n.Null() {
			continue
		}
		assumed = append(assumed, a.key+"="+a.shown(s.Dir)[0])
		for _, at := range a.paths {
			if root, err = assign(root, at, a.values[0]); err != nil {
				return nil, nil, err
			}
		}
	}
	unswept := *s
	return &unswept, assumed, unswept.adopt(root)
}
