# frozen_string_literal: true

source "https://rubygems.org"

gemspec

gem "minitest", ">= 5.15"
gem "rake"
gem "rspec", ">= 3.12"

# Real libraries for the examples and the integration specs.
%w[actionmailer actionpack activejob activerecord railties].each { |name| gem name, ">= 6.1" }
gem "connection_pool"
gem "logger"
gem "ostruct"
gem "rack"
gem "rexml"
gem "rspec-rails"
gem "sqlite3"
gem "tsort"
gem "webmock"

# Peers, for the specs and the benchmark.
gem "flexmock"
gem "mocha"
gem "rr"

group :lint do
  gem "rbs"
  gem "rubocop"
end

gem "irb"
