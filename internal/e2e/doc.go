// Package e2e tests the built programs from outside. The long tests need the build tag soak.
package e2e
