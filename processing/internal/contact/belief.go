package contact

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/pivot"
)

// Sensor is how well an IMU was calibrated, as far as the walk shows.
type Sensor int

// The grades of sensor.
const (
	Calibrated Sensor = iota
	Raw               // such as an MPU-6050 out of the bag
)

// sensorErrors holds each grade's standard deviations, and the log of its odds against a calibrated one.
// Skew, in radians, is that of its axes against the case, which no walk can show.
var sensorErrors = [...]struct{ accBias, accGain, gyroGain, skew, logOdds float64 }{
	Calibrated: {0.03, 0.002, 0.003, 0.001, 0},
	Raw:        {0.42, 0.02, 0.02, 0.012, -1},
}

// What is expected of a crutch before its walk is seen: usual values and deviations, in metres.
const (
	statedSD              = 0.002 // of a length that somebody measured
	guessedSD             = 0.3   // of the height, from the quietest one
	offsetSD              = 0.015
	usualRadius, radiusSD = 0.005, 0.01
	usualSpring, springSD = 0.002, 0.003
	creepSD               = 0.003 // of a tip that grips
	creepingM             = 0.015 // the usual creep of one that does not, and its deviation
)

// The false share of a spike is nothing from a sensor that filters well, and nearly all from one that does not.
const usualRattle, rattleSD = 0.6, 0.4

// The logs of the odds against the usual case.
const (
	wrongHeightLogOdds = -5
	creepingLogOdds    = -2
)

// belief is one Gaussian prior for the constants.
type belief struct {
	mean, sd    pivot.Constants
	logOdds     float64
	axis        r3.Vec // of the shaft
	sensor      Sensor
	wrongHeight bool
}

// newBeliefs lists the priors to choose from, the likeliest first.
func newBeliefs(axis r3.Vec, stated Stated, guessM float64) (beliefs []belief) {
	for _, sensor := range [...]Sensor{Calibrated, Raw} {
		b := belief{axis: axis}
		b.expectSensor(sensor)
		b.expect(pivot.RattleAt, usualRattle, rattleSD)
		b.expect(pivot.ImpactAt, 0, rattleSD)
		b.expect(pivot.CreepAt, 0, creepSD)
		b.expect(pivot.SpringAt, usualSpring, springSD)
		b.expect(pivot.SideRadiusAt, usualRadius, radiusSD)
		b.expect(pivot.RadiusAt, usualRadius, radiusSD)
		if stated.RadiusM > 0 {
			b.expect(pivot.RadiusAt, stated.RadiusM, 0)
		}
		if stated.HeightM > 0 {
			b.expectArm(stated.Offset, stated.HeightM, statedSD)
			beliefs = append(beliefs, b)
			b.wrongHeight, b.logOdds = true, b.logOdds+wrongHeightLogOdds
		}
		b.expectArm(stated.Offset, guessM, guessedSD)
		beliefs = append(beliefs, b)
	}
	for _, b := range beliefs {
		b.expect(pivot.CreepAt, creepingM, creepingM)
		b.expect(pivot.PeakAt, 0, creepingM/10)
		b.logOdds += creepingLogOdds
		beliefs = append(beliefs, b)
	}
	return beliefs
}

func (b *belief) expect(at int, mean, sd float64) { b.mean[at], b.sd[at] = mean, sd }

func (b *belief) expectSensor(sensor Sensor) {
	errors := sensorErrors[sensor]
	b.sensor, b.logOdds = sensor, b.logOdds+errors.logOdds
	for i := range 3 {
		b.sd[pivot.AccBiasAt+i] = errors.accBias
		b.sd[pivot.AccGainAt+i] = errors.accGain
		b.sd[pivot.GyroGainAt+i] = errors.gyroGain
	}
}

func (b *belief) expectArm(offset r3.Vec, heightM, heightSD float64) {
	across := offsetSD
	if offset != (r3.Vec{}) {
		across = statedSD
	}
	b.mean.SetVec(pivot.ArmAt, geom.AddScaled(offset, heightM, b.axis))
	all := r3.Vec{X: across, Y: across, Z: across}
	b.sd.SetVec(pivot.ArmAt, geom.AddScaled(all, heightSD-across, geom.Times(b.axis, b.axis)))
}

// posterior is a belief after the evidence.
type posterior struct {
	belief
	estimate   pivot.Constants
	factor     [pivot.Count * pivot.Count]float64 // Cholesky's, of the normal equations
	covariance pivot.Square
	logWeight  float64      // its odds, times the likelihood of the residuals
	rivals     []*posterior // of the likeliest: all beliefs, its own too
}

// likeliest weighs each belief against evidence that was gathered with some constants. It is false
// when the evidence holds no numbers, or leads to constants that no crutch or sensor has.
func likeliest(
	beliefs []belief, e *pivot.Evidence, used *pivot.Constants, trust, rateTrust float64,
) (best posterior, ok bool) {
	all := posteriors(beliefs, e, used, trust, rateTrust)
	if len(all) == 0 {
		return best, false
	}
	best = *slices.MaxFunc(all, func(a, b *posterior) int { return cmp.Compare(a.logWeight, b.logWeight) })
	if !best.invert() {
		return best, false
	}
	if trust*rateTrust > steadyTrust { // otherwise the odds are only those of the beliefs, and rule nothing out
		best.rivals = all
	}
	if best.sensor == Raw {
		best.keepScale()
	}
	// A ferrule does not roll backwards, or rise under load.
	for _, at := range [...]int{pivot.RadiusAt, pivot.SideRadiusAt, pivot.SpringAt} {
		if best.estimate[at] < 0 {
			best.pin(at)
			best.estimate[at] = 0 // but for rounding it is already
		}
	}
	return best, best.possible()
}

func posteriors(beliefs []belief, e *pivot.Evidence, used *pivot.Constants, trust, rateTrust float64) []*posterior {
	var all []*posterior
	for _, b := range beliefs {
		b.mean[pivot.RattleAt] *= trust // the spikes of a tip that wobbles are movement
		if p, solved := b.update(e, used, trust*rateTrust); solved {
			all = append(all, &p)
		}
	}
	return all
}

// doubt is the covariance of the estimate's error, given that a rival belief may be the true one. With w
// the odds of each, C its covariance and d its distance from the estimate, that is Σ w·(C + d·dᵀ)/Σ w.
func (p *posterior) doubt() (sum pivot.Square) {
	const leastOdds = 0.001
	if p.rivals == nil {
		return p.covariance
	}
	total := 0.0
	for _, rival := range p.rivals {
		odds := math.Exp(rival.logWeight - p.logWeight)
		if odds < leastOdds || !rival.invert() {
			continue
		}
		total += odds
		var away pivot.Constants
		floats.SubTo(away[:], rival.estimate[:], p.estimate[:])
		for i := range sum {
			floats.AddScaled(sum[i][:], odds, rival.covariance[i][:])
			floats.AddScaled(sum[i][:], odds*away[i], away[:])
		}
	}
	for i := range sum {
		floats.Scale(1/total, sum[i][:])
	}
	return sum
}

// keepScale leaves alone what a walk cannot show. Gravity compares the accelerometer's gain along a level
// axis with the gyroscope's about the other, so their difference is seen but not their sum. What seems to be
// evidence of the sum is noise, which always looks smaller at a smaller gain.
func (p *posterior) keepScale() {
	const seenShare = 0.25 // of its prior variance
	upright := geom.Parts(p.axis)
	for i := range 3 {
		for j := range 3 {
			acc, gyro := pivot.AccGainAt+i, pivot.GyroGainAt+j
			if i == j || upright[i] != 0 || upright[j] != 0 {
				continue
			}
			variance := p.covariance[acc][acc] + 2*p.covariance[acc][gyro] + p.covariance[gyro][gyro]
			if variance > seenShare*(p.sd[acc]*p.sd[acc]+p.sd[gyro]*p.sd[gyro]) {
				p.pin(acc, gyro)
			}
		}
	}
}

// pin makes the sum of some constants zero, and moves the others as they are correlated with it.
func (p *posterior) pin(places ...int) {
	var shared pivot.Constants
	sum, variance := 0.0, 0.0
	for _, at := range places {
		floats.Add(shared[:], p.covariance[at][:])
		sum += p.estimate[at]
	}
	for _, at := range places {
		variance += shared[at]
	}
	if variance > 0 {
		floats.AddScaled(p.estimate[:], -sum/variance, shared[:])
	}
}

// shown reports which constants were stated, or have lost over half their prior variance.
func (p *posterior) shown() (shown [pivot.Count]bool) {
	for i, sd := range p.sd {
		shown[i] = sd <= statedSD && i <= pivot.RadiusAt || p.covariance[i][i] < sd*sd/2
	}
	return shown
}

func (p *posterior) possible() bool {
	const mostSDs = 8
	for i, value := range p.estimate {
		if !(math.Abs(value-p.mean[i]) <= mostSDs*p.sd[i]) {
			return false
		}
	}
	return true
}

// update solves for z = (constants − mean)/sd, whose prior is a unit Gaussian. With N and b the
// information and the pull, D the deviations and d = mean − used:
//
//	(D·N·D + I)·z = D·(b − N·d) = y
//	log likelihood = d·b − d·N·d/2 + y·z/2 − log |D·N·D + I|/2
func (b belief) update(e *pivot.Evidence, used *pivot.Constants, trust float64) (posterior, bool) {
	const n = pivot.Count
	p := posterior{belief: b, logWeight: b.logOdds}
	var y pivot.Constants
	for i := range n {
		explained := 0.0
		for j := range n {
			information := trust * e.Information[i][j]
			explained += information * (b.mean[j] - used[j])
			p.factor[i*n+j] = b.sd[i] * information * b.sd[j]
		}
		p.factor[i*n+i]++
		y[i] = b.sd[i] * (trust*e.Pull[i] - explained)
		p.logWeight += (b.mean[i] - used[i]) * (trust*e.Pull[i] - explained/2)
	}
	if math.IsNaN(p.logWeight) {
		return p, false
	}
	if _, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: p.factor[:]}); !ok {
		return p, false
	}
	z := y
	blas64.Trsv(blas.Trans, p.triangle(), blas64.Vector{N: n, Inc: 1, Data: z[:]})
	blas64.Trsv(blas.NoTrans, p.triangle(), blas64.Vector{N: n, Inc: 1, Data: z[:]})
	for i := range n {
		p.logWeight += y[i]*z[i]/2 - math.Log(p.factor[i*n+i])
		p.estimate[i] = b.mean[i] + b.sd[i]*z[i]
	}
	return p, true
}

func (p *posterior) triangle() blas64.Triangular {
	const n = pivot.Count
	return blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: n, Data: p.factor[:]}
}

// invert uses up the factor to set the covariance, D·(D·N·D + I)⁻¹·D. Only the likeliest belief needs it.
func (p *posterior) invert() bool {
	inverse, ok := lapack64.Potri(p.triangle())
	for i := range pivot.Count {
		for j := range pivot.Count {
			p.covariance[i][j] = p.sd[i] * inverse.Data[min(i, j)*inverse.Stride+max(i, j)] * p.sd[j]
		}
	}
	return ok
}
