package command

import (
	"testing"

	"github.com/proxgen/proxgen/internal/cli/host"
)

func TestRanksResumeFromTheLastCheckpointThatAllHave(t *testing.T) {
	at := func(count int, time int64) host.Mark { return host.Mark{Count: count, Time: time} }
	for name, c := range map[string]struct {
		ranks   [][]host.Mark
		want    host.Mark
		lacking int
	}{
		"a new run":                 {[][]host.Mark{nil, nil}, host.Mark{}, -1},
		"killed in the first save":  {[][]host.Mark{{at(1, 10)}, nil}, host.Mark{}, -1},
		"killed between saves":      {[][]host.Mark{{at(4, 40), at(5, 50)}, {at(4, 40), at(5, 50)}}, at(5, 50), -1},
		"killed in a save":          {[][]host.Mark{{at(6, 60), at(5, 50)}, {at(4, 40), at(5, 50)}}, at(5, 50), -1},
		"killed in that save again": {[][]host.Mark{{at(6, 60), at(5, 50)}, {at(6, 70), at(5, 50)}}, at(5, 50), -1},
		"the clock was set back":    {[][]host.Mark{{at(4, 40), at(5, 5)}, {at(4, 40), at(5, 5)}}, at(5, 5), -1},
		"files were lost":           {[][]host.Mark{{at(4, 40), at(5, 50)}, nil, {at(4, 40), at(5, 50)}}, host.Mark{}, 1},
	} {
		if got, lacking := lastInCommon(c.ranks); got != c.want || lacking != c.lacking {
			t.Errorf("%s: got %v and rank %d, want %v and %d", name, got, lacking, c.want, c.lacking)
		}
	}
}
