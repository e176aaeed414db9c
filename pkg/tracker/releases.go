package tracker

import (
	"context"
	"slices"
	"strings"

	"github.com/bugcurve/bugcurve/pkg/bugs"
)

// ReadReleases reads a table with the columns version and date, oldest release
// first. Of the options, Columns and Sheet are ignored, since they describe the
// reports. No row may be skipped: a missing release would shift the others' reports.
func ReadReleases(ctx context.Context, path string, options Options) ([]bugs.Release, error) {
	options.Columns, options.Sheet = nil, ""
	s, err := newSession(options)
	if err != nil {
		return nil, err
	}
	s.releases = true
	if err := s.readFile(ctx, path); err != nil {
		return nil, err
	}
	var releases []bugs.Release
	seen := map[string]bugs.Release{}
	for _, p := range s.parts {
		switch {
		case len(p.Skips) > 0:
			return nil, p.errorf(0, "every release needs a date: see %s", p.Skips[0].Where[0])
		case p.orderOnly:
			return nil, p.errorf(0, "the dates of releases need a day")
		}
		for i := range p.entries {
			r, position := s.values.report(p.entries[i]), int(p.entries[i].position)
			if len(r.Versions) != 1 {
				return nil, p.errorf(position, "each row needs one version, in a column named version or release")
			}
			release := bugs.Release{Version: r.Versions[0], Date: r.Created}
			key := strings.ToLower(release.Version)
			if earlier, ok := seen[key]; !ok {
				seen[key], releases = release, append(releases, release)
			} else if !earlier.Date.Equal(release.Date) {
				return nil, p.errorf(position, "the version %s has two dates", quote(release.Version))
			}
		}
	}
	slices.SortFunc(releases, func(a, b bugs.Release) int {
		if order := a.Date.Compare(b.Date); order != 0 {
			return order
		}
		return bugs.CompareNatural(a.Version, b.Version)
	})
	return releases, nil
}
