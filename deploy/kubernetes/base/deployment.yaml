apiVersion: apps/v1
kind: Deployment
metadata:
  name: hubline
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: hubline}
  # Only one server at a time can have the delay log.
  strategy: {type: Recreate}
  template:
    metadata:
      labels: {app.kubernetes.io/name: hubline}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      # They would set variables that start with HUBLINE_, as those for flags do.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: hubline}
      containers:
        - name: hubline
          image: hubline
          args: [--flag_file=/etc/hubline/server.flags, --state_dir=/var/lib/hubline]
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: http, containerPort: 8080}
            - {name: metrics, containerPort: 9464}
          # The port opens before the feeds are read, so a long load needs no start-up probe.
          livenessProbe:
            grpc: {port: 50051, service: liveness}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            grpc: {port: 50051}
            periodSeconds: 2
            timeoutSeconds: 3
          # --label_memory follows the memory limit. A processor limit would stall questions
          # whenever a repair had used up the quota.
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
          volumeMounts:
            - {name: flags, mountPath: /etc/hubline, readOnly: true}
            - {name: secrets, mountPath: /etc/secrets, readOnly: true}
            - {name: state, mountPath: /var/lib/hubline}
      volumes:
        - name: state
          persistentVolumeClaim: {claimName: hubline}
        - name: flags
          configMap: {name: hubline}
        # For the tokens and keys that the flags name.
        - name: secrets
          secret: {secretName: hubline, optional: true}
