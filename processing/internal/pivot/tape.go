package pivot

// tape keeps what the backward pass needs of each node.
type tape struct {
	nodes        pages[node]
	measurements pages[measurement]
	step         int // the one that the filter is at
}

// node is one update of the covariance, at the end of a step.
type node struct {
	step       int
	from, to   int // its measurements
	transition transition
	covariance [gyroBias]vector // the rows of attitude and velocity, after the measurements
	correction [gyroBias]float64
}

type measurement struct {
	h                sensitivity
	gain             vector
	residual, weight float64 // the weight is 1 over the residual's variance
}

// close ends a node. It does nothing on a nil tape.
func (t *tape) close(f *Filter) {
	if t == nil {
		return
	}
	from := 0
	if t.nodes.count > 0 {
		from = t.nodes.at(t.nodes.count - 1).to
	}
	n := t.nodes.add()
	n.step, n.from, n.to, n.transition = t.step, from, t.measurements.count, f.pending
	copy(n.covariance[:], f.covariance[:])
	copy(n.correction[:], f.correction[:])
}

// pages is a list that grows without copying, and keeps its memory when count is set back.
type pages[T node | measurement] struct {
	all   []*[pageSize]T
	count int
}

const pageSize = 128

func (p *pages[T]) at(i int) *T { return &p.all[i/pageSize][i%pageSize] }

func (p *pages[T]) add() *T {
	if p.count == len(p.all)*pageSize {
		p.all = append(p.all, new([pageSize]T))
	}
	p.count++
	return p.at(p.count - 1)
}
