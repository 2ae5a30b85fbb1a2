"""JupyterHub for a class: each student gets their own copy of the course. See docs/hub.md.

It leaves the choice of authenticator and spawner to you.
"""

c = get_config()  # noqa: F821

# This runs as the student at every start: it adds and refreshes files, and keeps changed ones.
start = """
swipt-edu init "$HOME/swipt"
# The kernels' sockets go in a private folder. In a home, their paths could pass 107 characters.
export JUPYTER_RUNTIME_DIR="$(mktemp -d /tmp/swipt-XXXXXXXX)"
# After a restart, this has a kernel say which cells to run again.
export PYTHONSTARTUP="$(python -c 'import swipt_edu.cli.launch as l; print(l.KERNEL_STARTUP)')"
exec jupyterhub-singleuser "$@"
"""
c.Spawner.cmd = ["sh", "-c", start, "sh"]
c.Spawner.default_url = "/lab/tree/swipt/notebooks/00_start_here.ipynb"
c.Spawner.http_timeout = 120  # A whole class starts at once.
c.Spawner.environment.update(
    {
        # The students are the parallelism. More threads each would only queue behind one another.
        "SWIPT_EDU_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "NUMBA_NUM_THREADS": "1",
        "SWIPT_EDU_SOLUTIONS": "off",
    }
)
c.Spawner.args = [
    # Anyone on the machine could listen to a kernel's output on a TCP port.
    "--KernelManager.transport=ipc",
    # Every open notebook holds a kernel, so free those that are left idle for an hour.
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
    "--LabApp.news_url=None",
]
