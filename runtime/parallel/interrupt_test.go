package parallel

import (
	"testing"
	"time"
)

type impatience bool

func (i impatience) Impatient() bool { return bool(i) }

// endless is a task whose parts only end when they are overdue.
type endless struct{ pool *Pool }

func (e endless) Run(int, int) {
	for !e.pool.Overdue() {
		time.Sleep(time.Millisecond)
	}
}

func TestAnOverdueStepIsAbandoned(t *testing.T) {
	var p Pool
	p.Start(2)
	defer p.Stop()
	began, returned := time.Now(), false
	func() {
		p.Listen(impatience(true))
		defer p.Recover()
		p.Run(endless{&p}, 2)
		returned = true
	}()
	if returned || !p.Abandoned() || time.Since(began) < grace {
		t.Errorf("returned: %v, abandoned: %v, after %v", returned, p.Abandoned(), time.Since(began))
	}
	if p.Worked(2 * lookWork); p.Overdue() {
		t.Error("the pool still listens")
	}
}

func TestOtherPanicsPass(t *testing.T) {
	defer func() {
		if recover() != "fault" {
			t.Error("the panic was lost")
		}
	}()
	var p Pool
	p.Listen(impatience(false))
	defer p.Recover()
	p.LookUp()
	panic("fault")
}
