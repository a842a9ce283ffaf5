// Package validation compares a walk's estimated angles, strides and contacts with a reference.
package validation
