# One server, which keeps its updates on a volume. A second would not see those that the first
# acknowledged, so for more use ../nats.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - services.yaml
  - state.yaml

# The map's name holds a hash, so a change of flags rolls the pods.
configMapGenerator:
  - name: hubline
    files: [server.flags]

images:
  - name: hubline
    newTag: 0.1.0
