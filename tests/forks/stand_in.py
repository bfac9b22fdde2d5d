"""Hands its arguments, folder, environment and pipes to the template, and ends as the fork does."""

import marshal
import os
import signal
import socket
import sys


def main():
    with socket.socket(socket.AF_UNIX) as template:
        template.connect(sys.argv[1])
        socket.send_fds(template, [b"!"], [0, 1, 2])
        folder = os.getcwd()  # noqa: PTH109
        template.sendall(marshal.dumps((sys.argv[2:], folder, dict(os.environ))))
        code = int(template.recv(16))
    if code < 0:
        if -code != signal.SIGKILL:
            signal.signal(-code, signal.SIG_DFL)
        signal.raise_signal(-code)
    os._exit(code)


if __name__ == "__main__":
    main()
