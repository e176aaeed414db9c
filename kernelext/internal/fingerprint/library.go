package fingerprint

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
)

const module = "github.com/bugcurve/bugcurve"

// library identifies bugcurve's own code, the same way in every cell. Where its
// source is not at hand, or is newer than this program, the program stands for it.
var library = sync.OnceValue(func() string {
	numerics, _ := version("gonum.org/v1/gonum")
	prefix := runtime.Version() + " " + runtime.GOARCH + " " + numerics + " "
	program, err := os.Executable()
	if err != nil {
		return rand.Text()
	}
	if sum, err := hashSource(program); err == nil {
		return prefix + sum
	}
	content, err := os.ReadFile(program)
	if err != nil {
		return rand.Text()
	}
	return fmt.Sprintf("%s%x", prefix, sha256.Sum256(content))
})

func hashSource(program string) (string, error) {
	_, here, _, _ := runtime.Caller(0)
	root := filepath.Join(here, "..", "..", "..", "..")
	sum := sha256.New()
	for _, part := range []string{"go.mod", "pkg", "datasets", "kernelext"} {
		err := filepath.WalkDir(filepath.Join(root, part), func(path string, entry fs.DirEntry, err error) error {
			isCode := strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go")
			if err != nil || entry.IsDir() || !isCode && part != "go.mod" {
				return err
			}
			content, err := readAsCompiled(path, program)
			fmt.Fprintf(sum, "%s %d\n%s", strings.TrimPrefix(path, root), len(content), content)
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}

// readAsCompiled returns a source file, unless it changed after program was built.
func readAsCompiled(path, program string) ([]byte, error) {
	source, sourceErr := os.Stat(path)
	built, builtErr := os.Stat(program)
	if err := errors.Join(sourceErr, builtErr); err != nil {
		return nil, errors.New("the source of its code is not at hand")
	}
	if source.ModTime().After(built.ModTime()) {
		return nil, fmt.Errorf("%s changed after this program was built", path)
	}
	return os.ReadFile(path)
}

// version identifies the code of an imported package. It fails for a local
// module, which can change while its version stays the same.
func version(pkg string) (string, error) {
	within := func(module string) bool { return pkg == module || strings.HasPrefix(pkg, module+"/") }
	if within(module) {
		return "", nil
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "", errors.New("the program does not record its modules")
	}
	var found *debug.Module
	for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
		if within(m.Path) && (found == nil || len(m.Path) > len(found.Path)) {
			found = m
		}
	}
	if found == nil {
		return "", nil // the standard library
	}
	if found.Replace != nil {
		found = found.Replace
	}
	if found.Sum == "" {
		return "", fmt.Errorf("it uses %s, which has no fixed version", pkg)
	}
	return found.Sum, nil
}
