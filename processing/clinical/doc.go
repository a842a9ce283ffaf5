// Package clinical averages trials into visits, and compares them over time, with norms and across a cohort.
package clinical
