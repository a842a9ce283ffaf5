package cell

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Escapes are LabVIEW's: a backslash and a byte's two hex digits. CSV facts borrow them, because
// a comment line cannot be quoted without hiding its "#" from scripts.
var (
	lvmEscape  = regexp.MustCompile(`\\(\\|[0-9A-Fa-f]{2})`)
	lvmUnsafe  = regexp.MustCompile(`[\x00-\x1f,\\"]`)
	factEscape = regexp.MustCompile(`\\(09|0A|0D|2C|3B|5C)`)
	factUnsafe = regexp.MustCompile(`[\t\n\r]|\\(?:09|0A|0D|2C|3B|5C)|[,;] *[-=+@"]`)
)

// EscapeLVM makes text safe for a cell of a LabVIEW measurement file.
func EscapeLVM(text string) string { return lvmUnsafe.ReplaceAllStringFunc(text, escapeFirst) }

// UnescapeLVM returns the text of a cell of a LabVIEW measurement file.
func UnescapeLVM(cell []byte) string {
	return Text([]byte(lvmEscape.ReplaceAllStringFunc(string(cell), unescape)))
}

// EscapeFact keeps a fact on its line, and keeps a spreadsheet from finding a formula or an
// opening quote after one of its commas.
func EscapeFact(text string) string { return factUnsafe.ReplaceAllStringFunc(text, escapeFirst) }

var (
	jsonToken  = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|,`)
	jsonUnsafe = strings.NewReplacer(`\\`, `\u005c`, `\"`, `\u0022`, ",", `\u002c`, ";", `\u003b`)
)

// EscapeJSON does the job of [EscapeFact] for compact JSON, by JSON's own means, so that it stays JSON.
// A cell that begins with a space is neither a formula nor quoted.
func EscapeJSON(text string) string {
	return jsonToken.ReplaceAllStringFunc(text, func(token string) string {
		if token == "," {
			return ", "
		}
		return jsonUnsafe.Replace(token)
	})
}

// UnescapeFact undoes [EscapeFact].
func UnescapeFact(text string) string { return factEscape.ReplaceAllStringFunc(text, unescape) }

func escapeFirst(match string) string { return fmt.Sprintf(`\%02X%s`, match[0], match[1:]) }

func unescape(match string) string {
	code, err := strconv.ParseUint(match[1:], 16, 8)
	if err != nil {
		return `\`
	}
	return string([]byte{byte(code)})
}

// Defuse puts an apostrophe before text that a spreadsheet would run as a formula.
func Defuse(text string) string {
	if isFormula(text) {
		return "'" + text
	}
	return text
}

// Undefuse undoes [Defuse].
func Undefuse(text string) string {
	if isFormula(text) {
		return strings.TrimPrefix(text, "'")
	}
	return text
}

func isFormula(text string) bool {
	text = strings.TrimLeft(text, "' \t\r\n")
	return text != "" && strings.ContainsRune("=+-@", rune(text[0]))
}
