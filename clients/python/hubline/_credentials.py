"""TLS and tokens, from arguments or else from the variables that the `hubline` command reads."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import Any

import grpc


def metadata_for(token: str | None) -> tuple[tuple[str, str], ...]:
    if token is None:
        in_file = _read("client_token_file", None)
        token = in_file.decode() if in_file else os.environ.get("HUBLINE_TOKEN", "")
    token = token.strip()
    if not re.fullmatch("[!-~]*", token):
        raise ValueError("the token must be one word of visible ASCII characters")
    return (("authorization", f"Bearer {token}"),) if token else ()


def open_channel(
    address: str,
    options: list[tuple[str, Any]],
    *,
    tls: bool,
    server_ca: str | Path | None,
    server_name: str | None,
    client_cert: str | Path | None,
    client_key: str | Path | None,
) -> tuple[grpc.Channel, bool]:
    """The channel, and whether it has TLS."""
    authorities = _read("server_ca", server_ca)
    certificate = _read("client_cert", client_cert)
    key = _read("client_key", client_key)
    if (certificate is None) != (key is None):
        raise ValueError("client_cert and client_key need each other")
    name = server_name or os.environ.get("HUBLINE_SERVER_NAME")
    tls = tls or os.environ.get("HUBLINE_TLS", "").lower() not in ("", "0", "false", "no", "off")
    if not (tls or authorities or certificate or name):
        return grpc.insecure_channel(address, options), False
    if name:
        options = [*options, ("grpc.ssl_target_name_override", name)]
    credentials = grpc.ssl_channel_credentials(authorities, key, certificate)
    return grpc.secure_channel(address, credentials, options), True


def _read(setting: str, path: str | Path | None) -> bytes | None:
    path = path or os.environ.get(f"HUBLINE_{setting.upper()}")
    if not path:
        return None
    raw = Path(path).read_bytes()
    # Tells UTF-8, UTF-16 and UTF-32 apart, with a byte order mark or without. Secrets are ASCII.
    text = raw.decode(json.detect_encoding(raw), errors="replace")
    if not text.strip():  # It would count as no setting, which could silently turn TLS off.
        raise ValueError(f"{setting} names an empty file")
    return "".join(f"{line}\n" for line in text.splitlines() if line).encode()
