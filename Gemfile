# frozen_string_literal: true

source "https://rubygems.org"

gemspec

gem "rake"

# The test frameworks and runners that the gem works with.
gem "cucumber"
gem "minitest", ">= 5.15"
gem "parallel_tests"
gem "rspec", ">= 3.12"
gem "rspec-retry"
gem "test-unit"

# Real libraries for the examples and the integration specs.
%w[actioncable actionmailer actionpack activejob activerecord railties].each do |name|
  gem name, ">= 6.1"
end
gem "connection_pool"
gem "fakefs"
gem "json_schemer"
gem "logger"
gem "ostruct"
gem "rack"
gem "rexml"
gem "rspec-rails"
gem "sinatra"
gem "sqlite3"
gem "tsort"
gem "webmock"

# What the ready-made rules watch.
gem "delayed_job_active_record"
gem "excon"
gem "http"
gem "httpclient"
gem "pg"
gem "sidekiq"
gem "typhoeus"

# Only .ci/mariadb needs this driver, which does not build without MySQL's headers.
gem "mysql2" if ENV.fetch("DATABASE_URL", "").start_with?("mysql2:")

# Peers, for the specs and the benchmark.
gem "flexmock"
gem "mocha"
gem "rr"

group :lint do
  gem "rbs"
  gem "rubocop"
end

gem "irb"
