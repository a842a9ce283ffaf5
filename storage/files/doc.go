// Package files reads and writes the files that labs exchange, and the profiles that describe them.
//
// A reader keeps a file's values raw and says what it assumed in a warning. Its errors name the
// file, the line where there is one, and the remedy. A writer replaces a file whole or not at all.
package files
