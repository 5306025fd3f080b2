"""The machine: cores, memory, pools of workers, clusters and resumable cases. It knows no study."""
