package winservice

import (
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/mgr"
)

const (
	// changeTimeout is how long a start or a stop may take. Upgrading a large store is the slowest step.
	changeTimeout = 10 * time.Minute
	// restartDelay is the same as the systemd unit's.
	restartDelay = 10 * time.Second
	statePoll    = 200 * time.Millisecond
)

// Run serves the service manager until the daemon has ended.
func Run(name string, daemon Daemon) error {
	h := &handler{daemon: daemon}
	err := svc.Run(name, h)
	if errors.Is(err, windows.ERROR_FAILED_SERVICE_CONTROLLER_CONNECT) {
		return errors.New("only Windows starts this command; in a console, use 'hxmon run'")
	}
	return errors.Join(err, h.err)
}

type handler struct {
	daemon Daemon
	err    error
}

// Execute returns a code other than zero after a failure, on which Windows starts the service again.
func (h *handler) Execute(_ []string, requests <-chan svc.ChangeRequest, status chan<- svc.Status) (ownCode bool, code uint32) {
	pending := func(state svc.State) svc.Status {
		return svc.Status{State: state, WaitHint: uint32(changeTimeout.Milliseconds())}
	}
	status <- pending(svc.StartPending)
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	reload, started, ended := make(chan os.Signal, 1), make(chan struct{}, 1), make(chan error)
	go func() { ended <- h.daemon(ctx, reload, func() { started <- struct{}{} }) }()
	for {
		select {
		case <-started:
			status <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown | svc.AcceptPreShutdown | svc.AcceptParamChange}
		case h.err = <-ended:
			if h.err != nil {
				return true, 1
			}
			return false, 0
		case request := <-requests:
			switch request.Cmd {
			case svc.Stop, svc.PreShutdown, svc.Shutdown:
				status <- pending(svc.StopPending)
				stop()
			case svc.ParamChange:
				select {
				case reload <- syscall.SIGHUP:
				default: // One is waiting already.
				}
			default:
				status <- request.CurrentStatus
			}
		}
	}
}

func withManager(act func(*mgr.Mgr) error) error {
	manager, err := mgr.Connect()
	if errors.Is(err, windows.ERROR_ACCESS_DENIED) {
		return errors.New("this needs a console that was opened with 'Run as administrator'")
	} else if err != nil {
		return fmt.Errorf("reach the service manager: %w", err)
	}
	defer func() { _ = manager.Disconnect() }()
	return act(manager)
}

func withService(name string, act func(*mgr.Service) error) error {
	return withManager(func(manager *mgr.Mgr) error {
		service, err := manager.OpenService(name)
		if err == nil {
			defer func() { _ = service.Close() }()
			err = act(service)
		}
		if err != nil {
			return fmt.Errorf("the service %q: %w", name, err)
		}
		return nil
	})
}

// Install registers this program, with its arguments, to start at boot and again after a failure.
// An empty account is LocalSystem.
func Install(name, account string, arguments []string) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	return withManager(func(manager *mgr.Mgr) error {
		service, err := manager.CreateService(name, program, mgr.Config{
			DisplayName: name, Description: "Heat exchanger monitor", StartType: mgr.StartAutomatic, ServiceStartName: account,
		}, arguments...)
		if err != nil {
			return fmt.Errorf("install the service %q: %w", name, err)
		}
		defer func() { _ = service.Close() }()
		// Windows repeats the last action for every further failure, so the count of failures need never be reset.
		err = errors.Join(
			service.SetRecoveryActions([]mgr.RecoveryAction{{Type: mgr.ServiceRestart, Delay: restartDelay}}, windows.INFINITE),
			service.SetRecoveryActionsOnNonCrashFailures(true))
		if err != nil {
			return fmt.Errorf("the service %q is installed, but will not restart after a failure; set that under Recovery in services.msc: %w", name, err)
		}
		return nil
	})
}

// Start returns when the daemon is up.
func Start(name string) error {
	return withService(name, func(service *mgr.Service) error {
		if err := service.Start(); err != nil {
			return err
		}
		return await(service, svc.Running)
	})
}

// Stop returns when the daemon has saved its state and ended.
func Stop(name string) error { return withService(name, stop) }

func stop(service *mgr.Service) error {
	if _, err := service.Control(svc.Stop); err != nil && !errors.Is(err, windows.ERROR_SERVICE_NOT_ACTIVE) {
		return err
	}
	return await(service, svc.Stopped)
}

// Reload has the daemon read its config again.
func Reload(name string) error {
	return withService(name, func(service *mgr.Service) error {
		_, err := service.Control(svc.ParamChange)
		return err
	})
}

// Remove stops the service and unregisters it. Its config, store and log stay.
func Remove(name string) error {
	return withService(name, func(service *mgr.Service) error {
		if err := stop(service); err != nil {
			return err
		}
		return service.Delete()
	})
}

func await(service *mgr.Service, wanted svc.State) error {
	for began := time.Now(); time.Since(began) < changeTimeout; time.Sleep(statePoll) {
		status, err := service.Query()
		if err != nil || status.State == wanted {
			return err
		}
		if status.State == svc.Stopped {
			return errors.New("it stopped at once; its log file says why")
		}
	}
	return fmt.Errorf("it has not answered within %v", changeTimeout)
}
