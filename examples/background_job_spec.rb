# frozen_string_literal: true

require "logger"
require "active_job"
require "object_protocol/rspec"

class Search
  def self.index(_id) = nil
end

# ActiveJob's async adapter performs it on a thread of its own.
class IndexingJob < ActiveJob::Base
  self.queue_adapter = :async
  self.logger = Logger.new(nil)

  def perform(id) = Search.index(id)
end

Indexing = ObjectProtocol.new(:jobs, :job, :search, title: "Indexing in the background") do
  anyone.sends(:perform_later).to(jobs).with(the(:id))
  job.sends(:index).to(search).with(the(:id))
end

RSpec.describe IndexingJob do
  let(:job) { ObjectProtocol.any_instance_of(IndexingJob) }
  let(:indexing) { Indexing.bound_to(jobs: IndexingJob, job:, search: Search) }

  it "indexes the record soon after" do
    expect(indexing).to be_satisfied_by { IndexingJob.perform_later(7) }.within(10)
  end

  it "catches a job that indexes another record" do
    allow_any_instance_of(IndexingJob).to receive(:arguments).and_return([8])

    expect(indexing).not_to be_satisfied_by { IndexingJob.perform_later(7) }.within(0.2)
  end
end
