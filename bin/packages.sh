# The Debian packages that the project needs, and how to get them. Sourced by the scripts.

BUILD_PACKAGES=(gcc libc6-dev libclang-dev make procps)
GEM_PACKAGES=(
  ruby ruby-dev ruby-bundler rake ruby-rspec rubocop
  ruby-activerecord ruby-sqlite3 ruby-connection-pool ruby-rack ruby-mocha ruby-rr ruby-flexmock
  ruby-railties ruby-actionpack ruby-actionview ruby-actionmailer ruby-activejob ruby-rspec-rails ruby-webmock
  ruby-test-unit cucumber ruby-parallel-tests ruby-rspec-retry ruby-json-schemer
  ruby-actioncable ruby-sidekiq ruby-delayed-job-active-record ruby-pg
  ruby-fakefs ruby-sinatra ruby-excon ruby-http ruby-httpclient ruby-typhoeus
)

need_packages() {
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -eq 0 ] && return

  if [ "$(id -u)" -ne 0 ]; then
    as_root=(sudo -n)
    if ! sudo -n true 2>/dev/null; then
      echo "Some packages are missing. Install them, then run this again:" >&2
      echo "  sudo apt-get install ${missing[*]}" >&2
      return 1
    fi
  fi
  echo "Installing ${missing[*]}"
  # One unreachable source should not stop the packages that the others have.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
