//go:build linux

package safefile

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

// inChild runs the calling test again in a process of its own, where it calls
// work on a file that held "old". The parent gets the path and the child's end.
func inChild(t *testing.T, work func(path string)) (path, output string, err error) {
	t.Helper()
	const variable = "LINKWINNOW_TEST_FILE"
	if path := os.Getenv(variable); path != "" {
		work(path)
		t.SkipNow()
	}
	path = oldFile(t)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+path)
	out, err := child.CombinedOutput()
	return path, string(out), err
}

func TestKillKeepsTheOldFile(t *testing.T) {
	if f, err := createUnnamed(t.TempDir()); err != nil || f.Close() != nil {
		t.Skipf("this file system would keep the draft: %v", err)
	}
	path, _, err := inChild(t, func(path string) {
		t.Error(Write(path, func(w io.Writer) error {
			return errors.Join(writeMegabyte(w), syscall.Kill(os.Getpid(), syscall.SIGKILL))
		}))
	})
	if err == nil || !strings.Contains(err.Error(), "killed") {
		t.Errorf("the child ended with %v", err)
	}
	requireOnly(t, path, "old")
}

// A limit on the size of files fails a write just as a full disk does.
func TestFullDiskKeepsTheOldFile(t *testing.T) {
	path, output, _ := inChild(t, func(path string) {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1000, Max: 1000}); err != nil {
			t.Fatal(err)
		}
		t.Error(Write(path, func(w io.Writer) error {
			_ = writeMegabyte(w) // Write must notice by itself
			return nil
		}))
	})
	if !strings.Contains(output, "cannot write "+path+": file too large") {
		t.Errorf("the child said %q", output)
	}
	requireOnly(t, path, "old")
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	path, link := oldFile(t), filepath.Join(t.TempDir(), "latest.tsv")
	relative, err := filepath.Rel(filepath.Dir(link), path)
	if err := errors.Join(err, os.Symlink(relative, link), Write(link, writeNew)); err != nil {
		t.Fatal(err)
	}
	requireOnly(t, path, "new")
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the file is now %v: %v", info, err)
	}
}

func TestPipesAreWrittenDirectly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	done := make(chan error)
	go func() { done <- Write(path, writeNew) }()
	got, err := os.ReadFile(path)
	if err := errors.Join(err, <-done); err != nil || string(got) != "new" {
		t.Errorf("read %q: %v", got, err)
	}
}

// The numbers of two users, each with a group of the same number.
const alice, bob = 60001, 60002

// sharedFile returns a file of alice's that holds "old", in a folder that all can reach.
func sharedFile(t *testing.T, fileMode, folderMode os.FileMode) string {
	t.Helper()
	path := oldFile(t)
	if err := os.Chown(path, alice, alice); err != nil {
		t.Skipf("cannot give a file away: %v", err)
	}
	dir := filepath.Dir(path)
	if err := errors.Join(os.Chmod(path, fileMode), os.Chmod(dir, folderMode), os.Chmod(filepath.Dir(dir), 0o755)); err != nil {
		t.Fatal(err)
	}
	return path
}

// asBob calls do with the rights of an ordinary user, on a thread that then ends.
func asBob(do func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		// Unlike syscall.Setresuid, the raw call changes only this thread.
		if _, _, errno := syscall.RawSyscall(syscall.SYS_SETRESUID, bob, bob, bob); errno != 0 {
			done <- errno
			return
		}
		done <- do()
	}()
	return <-done
}

func requireAlices(t *testing.T, path string, mode os.FileMode) {
	t.Helper()
	info, err := os.Stat(path)
	if err != nil {
		t.Fatal(err)
	}
	if stat := info.Sys().(*syscall.Stat_t); stat.Uid != alice || stat.Gid != alice || info.Mode() != mode {
		t.Errorf("the file is %d:%d's, with the mode %v", stat.Uid, stat.Gid, info.Mode())
	}
}

func TestTheOwnerAndTheModeSurvive(t *testing.T) {
	path := sharedFile(t, 0o750|os.ModeSetgid, 0o700)
	if err := Write(path, writeNew); err != nil {
		t.Fatal(err)
	}
	requireOnly(t, path, "new")
	requireAlices(t, path, 0o750|os.ModeSetgid)
}

func TestAnotherUsersFileKeepsItsOwner(t *testing.T) {
	path := sharedFile(t, 0o666, 0o777)
	for _, content := range []string{"longer than before", "short", ""} {
		if err := asBob(func() error {
			return Write(path, func(w io.Writer) error {
				_, err := io.WriteString(w, content)
				return err
			})
		}); err != nil {
			t.Fatal(err)
		}
		requireOnly(t, path, content)
		requireAlices(t, path, 0o666)
	}
}

func TestCheckFindsWhatAUserMayNotWrite(t *testing.T) {
	for want, path := range map[string]string{
		"it is read-only":                   sharedFile(t, 0o644, 0o777),
		"no file can be made in the folder": sharedFile(t, 0o666, 0o755),
	} {
		if err := asBob(func() error { return Check(path) }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		requireOnly(t, path, "old")
	}
}

func TestStandardOutputIsKnownByAnyName(t *testing.T) {
	t.Chdir(t.TempDir())
	for link, target := range map[string]string{"out": "/dev/stdout", "twice": "out", "fds": "/dev/fd", "err": "/dev/stderr", "loop": "loop"} {
		if err := os.Symlink(target, link); err != nil {
			t.Fatal(err)
		}
	}
	for path, want := range map[string]bool{
		"/dev/stdout": true, "/dev//stdout": true, "/dev/fd/1": true, "/proc/self/fd/1": true, "twice": true, "fds/1": true,
		"err": false, "fds/2": false, "/dev/null": false, "loop": false, "1": false, "missing/1": false,
	} {
		if IsStdout(path) != want {
			t.Errorf("IsStdout(%q) is %v", path, !want)
		}
	}
}
