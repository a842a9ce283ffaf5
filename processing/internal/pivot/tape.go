package pivot

// tape keeps what the backward pass needs of each covariance step. Single precision is ample for
// corrections, and halves the memory of a long trial. Its methods do nothing on a nil tape.
type tape struct {
	nodes        pages[node]
	measurements pages[measurement]
	sample       int // the one that the filter is at
}

type packed [states]float32

func pack(x *vector) (p packed) {
	for i, value := range x {
		p[i] = float32(value)
	}
	return p
}

func (p *packed) dot(x *vector) (sum float64) {
	for i, value := range p {
		sum += float64(value) * x[i]
	}
	return sum
}

// node is one covariance step, which ends at a sample.
type node struct {
	sample, measurements int // the latter counts all up to and including this node's
	transition           transition
	covariance           [gyroBias]packed // the rows of attitude and velocity, after the measurements
	correction           [gyroBias]float32
}

type measurement struct {
	h, gain  packed
	weighted float32 // the residual over its variance
}

func (t *tape) measured(h, gain *vector, weighted float64) {
	if t != nil {
		*t.measurements.add() = measurement{pack(h), pack(gain), float32(weighted)}
	}
}

func (t *tape) close(f *Filter) {
	if t == nil {
		return
	}
	n := t.nodes.add()
	n.sample, n.measurements, n.transition = t.sample, t.measurements.count, f.pending
	for i := range n.covariance {
		n.covariance[i], n.correction[i] = pack(&f.covariance[i]), float32(f.correction[i])
	}
}

// pages is a list that grows without copying, and keeps its memory when count is set back.
type pages[T node | measurement] struct {
	all   []*[pageSize]T
	count int
}

const pageSize = 256

func (p *pages[T]) at(i int) *T { return &p.all[i/pageSize][i%pageSize] }

func (p *pages[T]) add() *T {
	if p.count == len(p.all)*pageSize {
		p.all = append(p.all, new([pageSize]T))
	}
	p.count++
	return p.at(p.count - 1)
}
