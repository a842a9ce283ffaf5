package crutchlab

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Mounting says where the sensor's x, y and z axes point in the crutch frame (x forward,
// y left, z up the shaft), as in "-y,-z,+x". Empty means that the frames agree.
type Mounting string

// Matrix returns the rotation that takes a sensor reading into the crutch frame.
func (m Mounting) Matrix() ([3][3]float64, error) {
	identity := [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	if m == "" {
		return identity, nil
	}
	var matrix [3][3]float64
	parts := strings.Split(strings.NewReplacer("−", "-", " ", "").Replace(strings.ToLower(string(m))), ",")
	for column, part := range parts {
		axis, negative := strings.CutPrefix(strings.TrimPrefix(part, "+"), "-")
		row := strings.Index("xyz", axis)
		if len(parts) != 3 || len(axis) != 1 || row < 0 {
			return identity, fmt.Errorf(`mounting %q is not three axes; write it like "-y,-z,+x"`, m)
		}
		matrix[row][column] = 1
		if negative {
			matrix[row][column] = -1
		}
	}
	if determinant(matrix) != 1 {
		return identity, fmt.Errorf("mounting %q repeats an axis or is a mirror image; use x, y and z once each and check the signs", m)
	}
	return matrix, nil
}

func determinant(m [3][3]float64) float64 {
	return r3.NewMat(slices.Concat(m[0][:], m[1][:], m[2][:])).Det()
}

// rotationQuaternion converts a rotation matrix. Each row below is the quaternion times four
// of one of its own parts, so the row with the largest diagonal entry is the best conditioned.
func rotationQuaternion(m [3][3]float64) quat.Number {
	rows := [4][4]float64{
		{1 + m[0][0] + m[1][1] + m[2][2], m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]},
		{m[2][1] - m[1][2], 1 + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0]},
		{m[0][2] - m[2][0], m[0][1] + m[1][0], 1 - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1]},
		{m[1][0] - m[0][1], m[0][2] + m[2][0], m[1][2] + m[2][1], 1 - m[0][0] - m[1][1] + m[2][2]},
	}
	best := 0
	for i := range rows {
		if rows[i][i] > rows[best][best] {
			best = i
		}
	}
	q := quat.Number{Real: rows[best][0], Imag: rows[best][1], Jmag: rows[best][2], Kmag: rows[best][3]}
	return quat.Scale(1/quat.Abs(q), q)
}
