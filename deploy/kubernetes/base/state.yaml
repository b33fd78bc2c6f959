# For the delay log, and the last good copy of each feed.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: hubline
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 5Gi}
