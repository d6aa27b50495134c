package memory

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestCgroupLimit(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"no control groups": {nil, math.Inf(1)},
		"version 2, in a namespace": {map[string]string{
			"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "1000\n",
		}, 1000},
		"version 2, limited by a group above": {map[string]string{
			"proc/self/cgroup":                       "0::/jobs/17/step\n",
			"proc/self/mountinfo":                    "35 24 0:30 / /mnt/groups rw shared:9 - cgroup2 cgroup2 rw\n",
			"mnt/groups/jobs/17/step/memory.max":     "max\n",
			"mnt/groups/jobs/17/memory.max":          "2000\n",
			"mnt/groups/jobs/memory.max":             "9000\n",
			"mnt/groups/jobs/another/job/memory.max": "5\n",
		}, 2000},
		"version 1 beside version 2": {map[string]string{
			"proc/self/cgroup":                                 "5:cpu,cpuacct:/other\n4:memory:/job\n0::/job\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":       "9223372036854771712\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes":   "3000\n",
			"sys/fs/cgroup/memory/other/memory.limit_in_bytes": "5\n",
		}, 3000},
		"version 1, of which the container sees its own part": {map[string]string{
			"proc/self/cgroup": "4:memory:/docker/abc/worker\n",
			"proc/self/mountinfo": "40 30 0:35 /docker/abc /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu\n" +
				"41 30 0:36 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes":        "8000\n",
			"sys/fs/cgroup/memory/worker/memory.limit_in_bytes": "4000\n",
		}, 4000},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}
