// Package validation compares a walk's estimated angles with a reference, such as motion capture.
package validation
