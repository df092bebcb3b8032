package host

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/rs/zerolog"
)

// FilePrefix begins the name of every plugin program.
const FilePrefix = "antflow-plugin-"

// SearchDirs returns the folders of ANTFLOW_PLUGIN_PATH, then the user's plugin
// folder. An empty entry does not mean the current folder.
func SearchDirs() []string {
	dirs := slices.DeleteFunc(filepath.SplitList(os.Getenv("ANTFLOW_PLUGIN_PATH")), func(dir string) bool { return dir == "" })
	if config, err := os.UserConfigDir(); err == nil {
		dirs = append(dirs, filepath.Join(config, "antflow", "plugins"))
	}
	return dirs
}

// findPrograms returns the absolute path of each plugin program in dirs.
func findPrograms(dirs []string, log zerolog.Logger) (paths []string) {
	for _, dir := range dirs {
		dir, _ := filepath.Abs(dir)
		entries, err := os.ReadDir(dir)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			log.Warn().Msgf("cannot look for plugins: %v", err)
		}
		for _, entry := range entries {
			name, path := entry.Name(), filepath.Join(dir, entry.Name())
			if !strings.HasPrefix(name, FilePrefix) || strings.HasSuffix(name, "~") ||
				runtime.GOOS == "windows" && !strings.EqualFold(filepath.Ext(name), ".exe") {
				continue
			}
			// A dangling link is kept, to be reported.
			if info, err := os.Stat(path); (err != nil || info.Mode().IsRegular()) && !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// programName is what follows the prefix in a program's file name, on any
// platform.
func programName(path string) string {
	name := strings.TrimPrefix(filepath.Base(path), FilePrefix)
	if extension := filepath.Ext(name); strings.EqualFold(extension, ".exe") || extension == ".py" {
		return strings.TrimSuffix(name, extension)
	}
	return name
}

// DigestOf returns the SHA-256 of a file, in hex.
func DigestOf(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}
