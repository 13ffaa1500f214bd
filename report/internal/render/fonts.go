package render

import (
	"cmp"
	"encoding/binary"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// Fonts is a CSS list of fonts with the same letter widths as the font that Measure uses.
const Fonts = "Arial,'Liberation Sans',Helvetica,sans-serif"

// em is the size at which glyphs are loaded. Dividing by it gives lengths as shares of the text's size.
const em = fixed.Int26_6(2048)

// typeface is the built-in font, which has Latin, Greek and Cyrillic.
var typeface = sync.OnceValue(func() *sfnt.Font {
	f, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic("the font in this program is damaged: " + err.Error())
	}
	return f
})

// advance is a character's width as a share of the size, and whether the built-in font has it.
func advance(b *sfnt.Buffer, r rune) (width float64, held bool) {
	if glyph, err := typeface().GlyphIndex(b, r); err == nil && glyph != 0 && r <= 0xFFFF {
		if w, err := typeface().GlyphAdvance(b, glyph, em, font.HintingNone); err == nil {
			return float64(w) / float64(em), true
		}
	}
	return 1.05, false
}

// needsShaping reports whether a character's script runs from right to left, or joins or reorders its
// letters. The PDF writer sets one glyph after another, which would misspell such a word.
func needsShaping(r rune) bool {
	return r >= 0x590 && r <= 0xDFF || r > 0xDFF && unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Tibetan, unicode.Myanmar, unicode.Khmer, unicode.Mongolian)
}

// outline is a glyph from one of the machine's fonts. A PDF draws it as a filled path, which works alike for
// TrueType and CFF fonts and for collections.
type outline struct {
	// segments are at the size em, with y pointing down from the baseline.
	segments sfnt.Segments
	// width is a share of the text's size.
	width float64
}

// fontLibrary finds glyphs in the font files under some folders. It reads nothing until it is asked for a
// glyph, and then opens files one at a time until one has it.
type fontLibrary struct {
	folders func() []string

	mu sync.Mutex
	// files is listed on first use, with the best first.
	files []string
	// faces caches the fonts of the files that had a glyph. Those files stay open.
	faces map[string][]*sfnt.Font
	// outlines has nil for a character that no font has.
	outlines map[rune]*outline
}

var machineFonts = &fontLibrary{folders: fontFolders}

func fontFolders() []string {
	under := func(variable string, path ...string) []string {
		if root := os.Getenv(variable); root != "" {
			return []string{filepath.Join(root, filepath.Join(path...))}
		}
		return nil
	}
	switch runtime.GOOS {
	case "windows":
		return slices.Concat(under("WINDIR", "Fonts"), under("LOCALAPPDATA", "Microsoft", "Windows", "Fonts"))
	case "darwin":
		return append(under("HOME", "Library", "Fonts"), "/System/Library/Fonts", "/Library/Fonts")
	}
	return slices.Concat([]string{"/usr/share/fonts", "/usr/local/share/fonts"},
		under("XDG_DATA_HOME", "fonts"), under("HOME", ".local", "share", "fonts"), under("HOME", ".fonts"))
}

// fontRank orders font files by name: first the regular sans-serif CJK fonts of Linux, macOS and Windows,
// then other upright fonts, then the rest.
func fontRank(path string) int {
	preferred := []string{"notosanscjk-regular", "notosanscjksc-regular", "sourcehansans-regular", "wqy-microhei", "droidsansfallback", "wqy-zenhei",
		"pingfang", "hiragino sans gb", "stheiti", "applesdgothicneo", "arial unicode", "msyh.", "msjh.", "yugothr", "malgun.", "simsun."}
	name := strings.ToLower(filepath.Base(path))
	has := func(part string) bool { return strings.Contains(name, part) }
	if i := slices.IndexFunc(preferred, has); i >= 0 {
		return i
	}
	if slices.ContainsFunc([]string{"bold", "italic", "oblique", "light", "mono", "serif"}, has) {
		return len(preferred) + 1
	}
	return len(preferred)
}

func fontFiles(folders []string) []string {
	var files []string
	for _, folder := range folders {
		// A folder that is missing or unreadable has no fonts.
		_ = fs.WalkDir(os.DirFS(folder), ".", func(path string, _ fs.DirEntry, _ error) error {
			// The LastResort font of macOS has a placeholder for every character.
			name := strings.ToLower(path)
			if slices.Contains([]string{".ttf", ".otf", ".ttc", ".otc"}, filepath.Ext(name)) && !strings.Contains(name, "lastresort") {
				files = append(files, filepath.Join(folder, path))
			}
			return nil
		})
	}
	slices.SortStableFunc(files, func(a, b string) int { return cmp.Compare(fontRank(a), fontRank(b)) })
	return files
}

// outline returns a character's glyph from the first font that has it, or nil.
func (l *fontLibrary) outline(r rune) *outline {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.outlines == nil {
		l.files, l.faces, l.outlines = fontFiles(l.folders()), map[string][]*sfnt.Font{}, map[rune]*outline{}
	}
	found, known := l.outlines[r]
	for i := 0; !known && found == nil && i < len(l.files); i++ {
		found = l.outlineIn(l.files[i], r)
	}
	l.outlines[r] = found
	return found
}

// outlineIn returns nil if the file lacks the glyph or cannot be read.
func (l *fontLibrary) outlineIn(path string, r rune) *outline {
	if faces, open := l.faces[path]; open {
		return loadOutline(faces, r)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	faces := parseFaces(file)
	found := loadOutline(faces, r)
	if found == nil {
		_ = file.Close()
		return nil
	}
	l.faces[path] = faces
	return found
}

// parseFaces reads a font or a collection. A CJK collection has a face for each region, and that for
// Simplified Chinese is put first.
func parseFaces(file *os.File) []*sfnt.Font {
	info, err := file.Stat()
	if err != nil {
		return nil
	}
	collection, err := sfnt.ParseCollectionReaderAt(newAlignedFont(file, info.Size()))
	if err != nil {
		return nil
	}
	var faces []*sfnt.Font
	for i := range collection.NumFonts() {
		face, err := collection.Font(i)
		if err != nil {
			continue
		}
		if family, _ := face.Name(nil, sfnt.NameIDFamily); strings.HasSuffix(family, " SC") && !strings.Contains(family, "Mono") {
			faces = slices.Insert(faces, 0, face)
		} else {
			faces = append(faces, face)
		}
	}
	return faces
}

func loadOutline(faces []*sfnt.Font, r rune) *outline {
	for _, face := range faces {
		glyph, err := face.GlyphIndex(nil, r)
		if err != nil || glyph == 0 {
			continue
		}
		// A font of bitmaps, such as one of emoji, has the glyph but no outline.
		segments, err := face.LoadGlyph(nil, glyph, em, nil)
		if err != nil || len(segments) == 0 && !unicode.IsSpace(r) {
			continue
		}
		if width, err := face.GlyphAdvance(nil, glyph, em, font.HintingNone); err == nil {
			return &outline{segments, float64(width) / float64(em)}
		}
	}
	return nil
}

// printable reports whether a PDF can show a character.
func printable(b *sfnt.Buffer, r rune) bool {
	if needsShaping(r) {
		return false
	}
	_, held := advance(b, r)
	return held || machineFonts.outline(r) != nil
}

// alignedFont presents a font file whose tables all start at multiples of 4, as package sfnt demands. Some
// common fonts, such as WenQuanYi Micro Hei, break that rule.
//
// The file appears four times in a row, stride bytes apart, and copy k is shifted left by k bytes. A table at
// an offset of 4n + k is aligned in copy k, so its entry in the table directory is changed to point there.
type alignedFont struct {
	file   io.ReaderAt
	stride int64
	// offsets has the changed table offsets, by their position in the file.
	offsets map[int64]uint32
}

func newAlignedFont(file io.ReaderAt, size int64) *alignedFont {
	const collectionTag, mostFaces, mostTables = 0x74746366, 256, 256 // "ttcf"
	f := &alignedFont{file: file, stride: size&^3 + 4, offsets: map[int64]uint32{}}
	// A word past the end reads as 0, and package sfnt then refuses the file.
	word := func(at int64) int64 {
		var b [4]byte
		_, _ = file.ReadAt(b[:], at)
		return int64(binary.BigEndian.Uint32(b[:]))
	}
	directories := []int64{0}
	if word(0) == collectionTag {
		directories = nil
		for i := range min(word(8), mostFaces) {
			directories = append(directories, word(12+4*i))
		}
	}
	// A directory has a 12-byte header with the number of tables at byte 4. Each table then has a 16-byte entry
	// with its offset at byte 8.
	for _, directory := range directories {
		for i := range min(word(directory+4)>>16, mostTables) {
			at := directory + 12 + 16*i + 8
			if offset := word(at); offset%4 != 0 {
				f.offsets[at] = uint32(offset%4*f.stride + offset&^3)
			}
		}
	}
	return f
}

// ReadAt implements io.ReaderAt.
func (f *alignedFont) ReadAt(p []byte, at int64) (int, error) {
	n, err := f.file.ReadAt(p, at%f.stride+at/f.stride)
	for position, offset := range f.offsets {
		if i := position - at; i >= 0 && i+4 <= int64(n) {
			binary.BigEndian.PutUint32(p[i:], offset)
		}
	}
	return n, err
}
